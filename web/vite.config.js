// Relative addresses let the files be served from any folder.
export default { base: "./", worker: { format: "es" }, build: { target: "es2022" } };
