# Heat meters for which the generic profile is enough.
models:
  AMT 00-3F: AMTRON
  AMT 40-7F: SAPHIR
  AMT 80-BF: CALEC MB
  AMT C0-FF: CALEC ST
  BMT 0B: Hydrocal M3
  BMT 1A: Hydrocal M4
  SEN 0E: PolluStat E
  SEN 1D: PolluCom F
  TCH 26: m-bus S
