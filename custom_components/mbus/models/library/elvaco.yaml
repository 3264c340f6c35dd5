elvaco_cma10:
  title: Elvaco CMa10, CMa11, PiiGAB room sensor
  # Medium 31 is a radio receiver with one of the same versions.
  match:
    ELV 14-1D 00-30,32-FF: CMa10
    ELV 32-3B 00-30,32-FF: CMa11
    ELV 01 00:
    PII 01 1B:
  medium: room_sensor
  records:
    # Both come with function "error" until there is a mean.
    external_temperature, humidity storage 1,2:
      detail: [hourly_mean, daily_mean]
      level: disabled
  standing: {header: secondary, values: confirmed}

models:
  ELV 14 31: CMeX50
