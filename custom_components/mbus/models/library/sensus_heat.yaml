sensus_pollucom_e:
  maker: Sensus
  model: PolluCom E
  match: SEN 08,19 heat
  polling: {interval: 1 h, reason: polling_pollucom_e}
  standing: {header: secondary, polling: secondary}

sensus_pollutherm:
  maker: Sensus
  model: PolluTherm
  match: [SEN 0B heat, "SPX 31,34 heat"]
  behaviour: sensus_heat.PolluTherm
  records:
    unknown vif_7b: volume_flow
  standing: {header: secondary, values: assumed}
  notes: One version sends its flow with the invalid VIF 7B. It gets the decimals of the volume, as in the others.

sensus_pollutherm_f:
  maker: Sensus
  model: PolluTherm F
  faults:
    # No source says which of the two sensors is in the flow pipe.
    error_flags:
      0: temperature_sensor_1_open (01)
      1: temperature_sensor_1_shorted (02)
      2: temperature_sensor_2_open (04)
      3: temperature_sensor_2_shorted (08)
      5: hardware_error (20)
      6: restarted (40)
      7: battery_low (80)
  standing: {faults: assumed}
  notes: Its header is not known. The faults are its display's, which are Engelmann's bits.
