maddalena_microclima:
  maker: Maddalena
  model: microCLIMA
  match: MAD 00 heat
  # It is a SensoStar 2, and has its allowance.
  behaviour: engelmann.SensoStar
  polling: {interval: 1 h, reason: polling_sensostar}
  storages:
    2-31: {date: months_before_storage_1}
  standing: {header: secondary, values: secondary, polling: confirmed}
  notes: Known from its radio telegrams only. The allowance is the [SensoStar's](#engelmann-sensostar).
