# What the first release exported, but for the Ledger, MeterState and Break of models,
# whose work is now done in meter/.
custom_components.mbus.protocol: Ack ApplicationError Coding Command DecodeError
  EncryptedError Frame Function LongFrame MalformedError Quantity Record Register
  SecondaryAddress ShortFrame Telegram Unit UnsupportedError Value convert decode
  decode_telegram frame_length json_value medium_name parse_frame parse_header parse_hex
custom_components.mbus.bus: MAX_TELEGRAMS BadReplyError BusError FoundMeter
  LineFaultError Master MeterError NoReplyError PortBusyError PortDeniedError PortError
  PortInvalidError PortMissingError PortSettingsError PortUnreachableError ReadOut
  SearchResult Selection Session Statistics Target WakeUp WrongMeterError identify
  search
custom_components.mbus.models: COUNTERS DATA_FIELDS OUTPUT_VALUES PROFILES Detail Fault
  Level Option PastTotal Polling Profile Reading Role Shape Utility profile_for
mbus_tools.simulator: ACK Heard Line MemoryPort Meter ReplayMeter Request long_frame
  serve_pty serve_tcp
mbus_tools.simulator.encoding: bcd integer real text type_g type_f read_type_g
  read_type_f dif manufacturer_code
mbus_tools.simulator.faults: collide_as_garbage collide_as_silence collide_as_strongest
  garbled_ack stray_bytes noise flipped_bit cut lost sometimes on_frames
mbus_tools.simulator.quirks: PrimaryOnlyMeter NumberOnlyMeter StickyMeter
  PageKeepingMeter DormantMeter SleepyMeter RestingMeter SlowDataMeter HeaderlessMeter
  MsbFirstMeter OpticalMeter
mbus_tools.simulator.families: ElectricityMeter GasMeter HeatMeter WaterMeter
  demo_meters
mbus_tools.simulator.families.eastron: Sdm demo
mbus_tools.simulator.families.engelmann: SensoStar demo
mbus_tools.simulator.families.generic: load load_hours HeatMeter WaterMeter GasMeter
  ElectricityMeter
mbus_tools.simulator.families.house: values
mbus_tools.simulator.families.ista: Sensonic PulseAdapter demo
mbus_tools.simulator.families.kamstrup: Multical demo
mbus_tools.simulator.families.landis_gyr: T230 demo
mbus_tools.simulator.families.metra: standard_example second_set_example Erw700 demo
mbus_tools.simulator.families.sensycal: SensyCal demo
mbus_tools.simulator.families.sharky: Sharky demo
mbus_tools.simulator.families.tabular: records day_end month_end TabularMeter
mbus_tools.simulator.families.zenner: Zelsius demo
