registers r[0..=4];
decides total >= 1;
proc main() { output false; for i in 0..4 { if detect r[i] { swap r[i], r[i+1]; } } }
