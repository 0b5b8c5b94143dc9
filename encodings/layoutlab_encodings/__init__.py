"""SAT and ILP encodings and the certificate checker. Nothing here imports layoutlab."""
