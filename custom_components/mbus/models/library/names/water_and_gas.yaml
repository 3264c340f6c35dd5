# Of these, only the names are known. The generic profile reads them.
models:
  AMT F1 water: TOPAS ES KR
  AXI 01,10,20 water: Qalcosonic water meter
  BMT 13,15,17 water: Hydrodigit
  GWF 35 water: MTKcoder
  GWF 3C water,gas: coder MP
  LGB 40 gas: G350
  SEN 68,7C water: iPERL
  SON 3C water: Supercom 587
