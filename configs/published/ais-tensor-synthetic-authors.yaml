format: 1
paper: ais-impute
items:
  - name: Table 10 (code)
    about: Errors and ranks on generated tensors
    like: [ais-tensor-synthetic, Table 10 (text)]
  - name: Table 11 (code)
    about: The same after unshrinking
    like: [ais-tensor-synthetic, Table 11 (text)]
  - name: Figure 5 (code)
    about: The objective against time and iterations
    like: [ais-tensor-synthetic, Figure 5 (text)]
