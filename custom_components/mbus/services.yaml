read_meter:
  fields:
    device_id:
      required: true
      selector:
        device:
          integration: mbus
