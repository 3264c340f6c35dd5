fault_raised: &fault
  target: &meters
    entity:
      integration: mbus
    primary_entities_only: false
  fields:
    faults:
      example: "[any_leak, unsealed]"
      selector:
        select:
          translation_key: fault
          multiple: true
          # The models have a hundred more, and an owner's profile brings its own.
          custom_value: true
          options:
            - any_leak
            - any_battery
            - reverse_flow
            - flow_overload
            - air_in_pipe
            - pipe_empty
            - unsealed
            - power_low
            - permanent_error
            - temporary_error

fault_cleared: *fault

meter_silent:
  target: *meters
  fields:
    for:
      selector:
        duration:
          enable_day: true
