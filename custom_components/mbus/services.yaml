read_meter:
  target: &meters
    entity:
      integration: mbus

import_history:
  target: *meters

set_clock:
  target: *meters

set_interval:
  target: *meters
  fields:
    interval:
      example: 60
      selector:
        number:
          min: 0
          max: 10080
          step: any
          mode: box
          unit_of_measurement: min

get_readings:
  target: *meters
  fields:
    start: &day
      required: true
      selector:
        date:
    end: *day
    download:
      selector:
        boolean:
    language:
      selector:
        language:
          languages: [de, en]

read_log:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            - {integration: mbus, model: SHARKY}
            - {integration: mbus, model: ultra S3}
            - {integration: mbus, model: SensyCal}
            - {integration: mbus, model: SensyCal W}
            - {integration: mbus, model: SensyCal S}
            - {integration: mbus, model: SensyCal G}
            - {integration: mbus, model: SensyCal T}
            - {integration: mbus, model: SensyCal P}
            - {integration: mbus, model: SensyCal IR}
    log:
      required: true
      selector:
        select:
          translation_key: log
          options:
            - error_log
            - periodic_memory
            - power_down_list
            - data_logger
            - power_averages
            - load_analysis
            - data_field
            - output_list
            - eeprom
    first: &position
      selector:
        number:
          min: 0
          max: 65535
          mode: box
    last: *position
    field:
      selector:
        select:
          translation_key: data_field
          options:
            - values
            - device_type
            - fabrication_number
            - configuration
    mode:
      selector:
        select:
          translation_key: log_mode
          options:
            - single
            - direct
            - reset
            - extended
    confirm:
      selector:
        boolean:

set_primary_address:
  fields:
    device_id: &meter
      required: true
      selector:
        device:
          filter:
            integration: mbus
          # The bus's own device has none.
          entity:
            device_class: problem
    address:
      required: true
      selector:
        number:
          min: 0
          max: 250
          mode: box

set_identification_number:
  fields:
    device_id: *meter
    number:
      required: true
      example: "12345678"
      selector:
        text:

set_baud_rate:
  fields:
    device_id: *meter
    baud_rate:
      required: true
      selector:
        select:
          options: ["300", "600", "1200", "2400", "4800", "9600", "19200", "38400"]

application_reset:
  fields:
    device_id: *meter
    subcode:
      example: "0x10"
      selector:
        text:
    confirm: &confirm
      required: true
      default: false
      selector:
        boolean:

send_command:
  fields:
    device_id: *meter
    ci:
      required: true
      example: "0x51"
      selector:
        text:
    data:
      example: "03 FD 1F 80 16 80"
      selector:
        text:
    read_reply:
      default: true
      selector:
        boolean:
    confirm: *confirm

set_due_date:
  fields:
    device_id: &sharky
      required: true
      selector:
        device:
          filter:
            - {integration: mbus, model: SHARKY}
            - {integration: mbus, model: ultra S3}
    number:
      required: true
      selector:
        select:
          options: ["1", "2"]
    date:
      required: true
      selector:
        date:

clear_operating_days:
  fields:
    device_id: *sharky
    confirm: *confirm

clear_error_hours:
  fields:
    device_id: *sharky
    confirm: *confirm

acknowledge_errors:
  fields:
    device_id: &sensycal
      required: true
      selector:
        device:
          filter:
            - {integration: mbus, model: SensyCal}
            - {integration: mbus, model: SensyCal W}
            - {integration: mbus, model: SensyCal S}
            - {integration: mbus, model: SensyCal G}
            - {integration: mbus, model: SensyCal T}
            - {integration: mbus, model: SensyCal P}
            - {integration: mbus, model: SensyCal IR}

clear_output_list:
  fields:
    device_id: *sensycal
    confirm: *confirm

restore_output_list:
  fields:
    device_id: *sensycal

extend_output_list:
  fields:
    device_id: *sensycal
    values: &values
      required: true
      selector:
        select:
          translation_key: output_value
          multiple: true
          options:
            - date_time
            - energy
            - mass_1
            - volume
            - mass_2
            - counter_3
            - due_date_1
            - energy_due_date_1
            - mass_1_due_date_1
            - volume_due_date_1
            - mass_2_due_date_1
            - counter_3_due_date_1
            - due_date_2
            - energy_due_date_2
            - mass_1_due_date_2
            - volume_due_date_2
            - mass_2_due_date_2
            - counter_3_due_date_2
            - main_error
            - power
            - volume_flow
            - flow_2
            - mass_flow
            - flow_1
            - flow_temperature
            - return_temperature
            - temperature_difference
            - flow_enthalpy
            - return_enthalpy
            - density
            - k_factor
            - binary_input_1
            - binary_input_2
            - card_1_value_1
            - card_1_value_2
            - card_1_value_3
            - card_1_value_4
            - card_2_value_1
            - card_2_value_2
            - card_2_value_3
            - card_2_value_4
            - card_3_value_1
            - card_3_value_2
            - card_3_value_3
            - card_3_value_4
            - card_4_value_1
            - card_4_value_2
            - card_4_value_3
            - card_4_value_4
            - operating_time
            - baud_rates
            - software_version
            - hardware_version
            - firmware_version
            - language
            - temperature_unit
            - condensate_energy
            - condensate_mass
            - condensate_energy_due_date_1
            - condensate_energy_due_date_2
            - condensate_mass_due_date_1
            - condensate_mass_due_date_2
            - differential_pressure
            - pressure
            - condensate_volume_flow
            - condensate_mass_flow
            - condensate_density
            - condensate_power
            - power_balance
            - condensate_standard_density
            - split_range_pressure
            - device_type
            - l_correction
            - c_correction
            - z_correction
            - input_1
            - input_2
            - input_3
            - input_4
            - input_5
            - input_6
            - input_sum
            - free_text
            - fabrication_number

set_output_list:
  fields:
    device_id: *sensycal
    values: *values
    confirm: *confirm

save_output_list:
  fields:
    device_id: *sensycal
    confirm: *confirm

preset_counter:
  fields:
    device_id: *sensycal
    counter:
      required: true
      selector:
        select:
          translation_key: counter
          options:
            - energy
            - volume
            - mass_1
            - mass_2
            - counter_3
            - condensate_energy
            - condensate_mass
    value:
      required: true
      selector:
        number:
          min: 0
          step: any
          mode: box
    confirm: *confirm
