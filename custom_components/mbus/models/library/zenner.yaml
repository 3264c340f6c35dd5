zenner_zelsius:
  maker: Zenner
  model: zelsius C5
  match: ZRI 88 heat
  behaviour: zenner.Zelsius
  polling: {interval: 1 h, reason: polling_zelsius}
  standing: {header: secondary, faults: assumed}
