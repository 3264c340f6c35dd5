# Heat meters and pulse collectors for which the generic profile is enough.
models:
  AMT 00-3F: AMTRON
  AMT 40-7F: SAPHIR
  AMT 80-BF: CALEC MB
  AMT C0-FF: CALEC ST
  BEC 71 unknown: BMB-10S0
  BMT 0B: Hydrocal M3
  BMT 1A: Hydrocal M4
  NZR 50: IC-M2
  SEN 0E: PolluStat E
  SEN 1D: PolluCom F
  TCH 26: m-bus S
