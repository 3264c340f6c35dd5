axioma_qalcosonic:
  title: Axioma Qalcosonic E3, Sensus PolluStat
  match:
    AXI 0B,0C heat: Qalcosonic heat meter
    SEN 06 heat: PolluStat
    APT 0B heat:
  behaviour: axioma.Qalcosonic
  records:
    energy forward: heat
    energy backward: cooling
    date_time error: {name: error_time}
  faults:
    # "Difference too low" stands whenever no heat is drawn.
    error_flags: {26: harmless}
  standing: {header: secondary, values: confirmed, faults: assumed}
  notes: Bit 26, a temperature difference near 0, is no fault. The other bits are not known; a captured meter without any flow sets bit 10.
