<abi-corpus version='2.1' architecture='elf-amd-x86_64' soname='liblinmot.so.1'>
  <elf-function-symbols>
    <elf-symbol name='linmot_axes_finish' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_abort' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_acknowledge' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_activity' version='LINMOT_1.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_check_move' version='LINMOT_1.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_close' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_command' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_disable' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_drive' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_enable' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_failure' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_finish' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_freeze' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_go_to' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_home' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_move' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_open' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_request_id' version='LINMOT_1.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_routine' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_run' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_sample' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_set_channel' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_state' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_stop' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_stream_begin' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_stream_end' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_stream_push' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_stream_queued' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_trip' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_axis_update' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_at' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_by_id' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_by_name' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_curve' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_curve_to' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_decode' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_effect' version='LINMOT_1.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_encode' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_format' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_go_to' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_increment' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_parse' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_stop' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_table_entry' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_command_write_parameter' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_cancel' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_close' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_commit' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_fd' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_header' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_join' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_layout' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_leave' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_missed' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_open' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_outputs' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_queue' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_read' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_read_next' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_rewind' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_drive_wait' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_ds402_error_code' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_ds402_object_at' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_ds402_object_by_name' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_effect_check' version='LINMOT_1.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_error_text' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_homing_method_name' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_m_per_s2' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_m_per_s' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_main_state_text' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_mm' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_quantity_factor' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_quantity_format' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_quantity_parse' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_quantity_units' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_state_decode' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_stop_cause_text' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_stream_effect' version='LINMOT_1.1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_to_mm' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='linmot_warning_text' version='LINMOT_1' is-default-version='yes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-function-symbols>
  <abi-instr address-size='64' path='libclient/lib/units.c' language='LANG_C11'>
    <type-decl name='double' size-in-bits='64' id='a0eb0f08'/>
    <function-decl name='linmot_quantity_parse' mangled-name='linmot_quantity_parse' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_quantity_parse@@LINMOT_1'>
      <parameter type-id='a1bb0b5b'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='cb785ebf'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_quantity_format' mangled-name='linmot_quantity_format' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_quantity_format@@LINMOT_1'>
      <parameter type-id='a1bb0b5b'/>
      <parameter type-id='9da381c4'/>
      <parameter type-id='26a90f95'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_quantity_factor' mangled-name='linmot_quantity_factor' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_quantity_factor@@LINMOT_1'>
      <parameter type-id='a1bb0b5b'/>
      <parameter type-id='80f4b756'/>
      <return type-id='a0eb0f08'/>
    </function-decl>
    <function-decl name='linmot_quantity_units' mangled-name='linmot_quantity_units' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_quantity_units@@LINMOT_1'>
      <parameter type-id='a1bb0b5b'/>
      <return type-id='80f4b756'/>
    </function-decl>
    <function-decl name='linmot_mm' mangled-name='linmot_mm' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_mm@@LINMOT_1'>
      <parameter type-id='a0eb0f08'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='linmot_m_per_s' mangled-name='linmot_m_per_s' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_m_per_s@@LINMOT_1'>
      <parameter type-id='a0eb0f08'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='linmot_m_per_s2' mangled-name='linmot_m_per_s2' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_m_per_s2@@LINMOT_1'>
      <parameter type-id='a0eb0f08'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='linmot_to_mm' mangled-name='linmot_to_mm' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_to_mm@@LINMOT_1'>
      <parameter type-id='3ff5601b'/>
      <return type-id='a0eb0f08'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/axis.c' language='LANG_C11'>
    <array-type-def dimensions='1' type-id='3158a266' size-in-bits='512' id='33f0afc4'>
      <subrange length='16' type-id='f0981eeb' id='848d0938'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='3158a266' size-in-bits='256' id='e9c4783d'>
      <subrange length='8' type-id='f0981eeb' id='56e0c0b1'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='3f1a6b60' size-in-bits='448' id='d931cee0'>
      <subrange length='14' type-id='f0981eeb' id='48882d96'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='3f1a6b60' size-in-bits='512' id='9d2cf33e'>
      <subrange length='16' type-id='f0981eeb' id='848d0938'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='3f1a6b60' size-in-bits='160' id='83a5454e'>
      <subrange length='5' type-id='f0981eeb' id='53010e10'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='3f1a6b60' size-in-bits='256' id='7f84eb57'>
      <subrange length='8' type-id='f0981eeb' id='56e0c0b1'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='8f048e17' size-in-bits='256' id='7e67d89d'>
      <subrange length='32' type-id='f0981eeb' id='ae5bde82'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='43ecf348' size-in-bits='192' id='b98eec6c'>
      <subrange length='2' type-id='f0981eeb' id='52efc4ef'/>
    </array-type-def>
    <type-decl name='bool' size-in-bits='8' id='c894953d'/>
    <type-decl name='char' size-in-bits='8' id='a84c031d'/>
    <array-type-def dimensions='1' type-id='a84c031d' size-in-bits='2048' id='d1617432'>
      <subrange length='256' type-id='f0981eeb' id='36e5b9fa'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='a84c031d' size-in-bits='2560' id='30272aac'>
      <subrange length='320' type-id='f0981eeb' id='55fabd94'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='a84c031d' size-in-bits='256' id='16dc656a'>
      <subrange length='32' type-id='f0981eeb' id='ae5bde82'/>
    </array-type-def>
    <enum-decl name='axis_level' id='31c05e18'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='LEVEL_NONE' value='0'/>
      <enumerator name='LEVEL_STOP' value='1'/>
      <enumerator name='LEVEL_ABORT' value='2'/>
      <enumerator name='LEVEL_TRIP' value='3'/>
      <enumerator name='LEVEL_DISABLE' value='4'/>
    </enum-decl>
    <enum-decl name='axis_pause_state' id='d02335aa'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='PAUSE_NONE' value='0'/>
      <enumerator name='PAUSE_WANTED' value='1'/>
      <enumerator name='PAUSE_BRAKING' value='2'/>
      <enumerator name='PAUSE_STANDING' value='3'/>
      <enumerator name='PAUSE_RELEASED' value='4'/>
    </enum-decl>
    <enum-decl name='linmot_completion' id='8b4f10a8'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='LINMOT_COMPLETION_TAKEN' value='0'/>
      <enumerator name='LINMOT_COMPLETION_TARGET' value='1'/>
      <enumerator name='LINMOT_COMPLETION_REST' value='2'/>
      <enumerator name='LINMOT_COMPLETION_ARMED' value='3'/>
      <enumerator name='LINMOT_COMPLETION_TABLE' value='4'/>
      <enumerator name='LINMOT_COMPLETION_UNSEEN' value='5'/>
    </enum-decl>
    <enum-decl name='linmot_routine' id='058e86fa'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='LINMOT_ROUTINE_HOME' value='0'/>
      <enumerator name='LINMOT_ROUTINE_GO_TO_POSITION' value='1'/>
      <enumerator name='LINMOT_ROUTINE_INITIAL_POSITION' value='2'/>
      <enumerator name='LINMOT_ROUTINE_CLEARANCE_CHECK' value='3'/>
      <enumerator name='LINMOT_ROUTINE_PHASE_SEARCH' value='4'/>
      <enumerator name='LINMOT_ROUTINE_JOG_PLUS' value='5'/>
      <enumerator name='LINMOT_ROUTINE_JOG_MINUS' value='6'/>
    </enum-decl>
    <enum-decl name='linmot_stream_kind' id='24038a65'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='LINMOT_STREAM_P' value='0'/>
      <enumerator name='LINMOT_STREAM_PV' value='1'/>
      <enumerator name='LINMOT_STREAM_PVA' value='2'/>
      <enumerator name='LINMOT_STREAM_INTERPOLATED' value='3'/>
      <enumerator name='LINMOT_STREAM_VELOCITY' value='4'/>
    </enum-decl>
    <type-decl name='int' size-in-bits='32' id='95e97e5e'/>
    <type-decl name='signed char' size-in-bits='8' id='28577a57'/>
    <class-decl name='axis_failure' is-struct='yes' visibility='default' id='dba9335d' is-declaration-only='yes'/>
    <class-decl name='axis_limit' is-struct='yes' visibility='default' id='43ecf348' is-declaration-only='yes'/>
    <class-decl name='axis_motion' is-struct='yes' visibility='default' id='e6ab96a3' is-declaration-only='yes'/>
    <class-decl name='axis_pause' is-struct='yes' visibility='default' id='52543879' is-declaration-only='yes'/>
    <class-decl name='axis_profile' is-struct='yes' visibility='default' id='24f4ef2a' is-declaration-only='yes'/>
    <class-decl name='axis_residue' is-struct='yes' visibility='default' id='b2a67fe6' is-declaration-only='yes'/>
    <class-decl name='axis_stop' is-struct='yes' visibility='default' id='56d654e9' is-declaration-only='yes'/>
    <class-decl name='axis_stream' is-struct='yes' visibility='default' id='f2893da1' is-declaration-only='yes'/>
    <class-decl name='linmot_axis' is-struct='yes' visibility='default' id='00eb7050' is-declaration-only='yes'/>
    <class-decl name='linmot_command' size-in-bits='288' is-struct='yes' visibility='default' id='23d499de'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='149c6638' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='16'>
        <var-decl name='size' type-id='149c6638' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='parameters' type-id='d0f1c0cb' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_header' size-in-bits='1536' is-struct='yes' visibility='default' id='77466314'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='magic' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='version' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='48'>
        <var-decl name='compatible' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='header_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='input_area_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='status_offset' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='status_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='ring_offset' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='input_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='ring_slots' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='output_area_offset' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='output_area_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='queue_offset' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='output_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='416'>
        <var-decl name='queue_slots' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='cycle_ns' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='480'>
        <var-decl name='watchdog_cycles' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='protocol' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='544'>
        <var-decl name='node' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='reserved' type-id='d931cee0' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='name' type-id='16dc656a' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1280'>
        <var-decl name='bus' type-id='16dc656a' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_input' size-in-bits='1024' is-struct='yes' visibility='default' id='c9dd2e27'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='sequence' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='flags' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='cycle' type-id='d3130597' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='time_ns' type-id='d3130597' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='epoch' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='link' type-id='8f048e17' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='232'>
        <var-decl name='stop_cause' type-id='8f048e17' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='240'>
        <var-decl name='owner' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='data' type-id='7aa1cdf0' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_input_data' size-in-bits='768' is-struct='yes' visibility='default' id='7aa1cdf0'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='status_word' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='16'>
        <var-decl name='state_var' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='warn_word' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='48'>
        <var-decl name='error_code' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='command_echo' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='80'>
        <var-decl name='ds402_status' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='ds402_error' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='112'>
        <var-decl name='ds402_mode_display' type-id='8af57d41' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='120'>
        <var-decl name='reserved' type-id='8f048e17' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='actual_position' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='demand_position' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='demand_current' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='actual_velocity' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='channel' type-id='33f0afc4' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_layout' size-in-bits='1408' is-struct='yes' visibility='default' id='dbe4c38b'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='fields' type-id='d3130597' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='command_size' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='position_resolution' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='input_source' type-id='9d2cf33e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='output_source' type-id='7f84eb57' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='traits' type-id='4da60a24' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_move' size-in-bits='256' is-struct='yes' visibility='default' id='82620090'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='position' type-id='3ff5601b' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='velocity' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='acceleration' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='deceleration' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='flags' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='reserved' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='cycle' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_output_data' size-in-bits='736' is-struct='yes' visibility='default' id='77105285'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='control_word' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='16'>
        <var-decl name='command_header' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='command' type-id='7e67d89d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='ds402_control' type-id='d315442e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='304'>
        <var-decl name='ds402_mode' type-id='8af57d41' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='312'>
        <var-decl name='reserved' type-id='8f048e17' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='target_position' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='target_velocity' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='profile_velocity' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='416'>
        <var-decl name='profile_acceleration' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='profile_deceleration' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='480'>
        <var-decl name='channel' type-id='e9c4783d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_setpoint' size-in-bits='96' is-struct='yes' visibility='default' id='9c89aeaf'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='position' type-id='3ff5601b' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='velocity' type-id='3ff5601b' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='acceleration' type-id='3ff5601b' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_state' size-in-bits='128' is-struct='yes' visibility='default' id='28dc3402'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='main_state' type-id='149c6638' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='16'>
        <var-decl name='error_code' type-id='149c6638' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='online' type-id='c894953d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='40'>
        <var-decl name='enabled' type-id='c894953d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='48'>
        <var-decl name='homed' type-id='c894953d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='56'>
        <var-decl name='moving' type-id='c894953d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='faulted' type-id='c894953d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='72'>
        <var-decl name='reserved' type-id='d3538ec5' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_traits' size-in-bits='512' is-struct='yes' visibility='default' id='4da60a24'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='position_step' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='velocity_step' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='acceleration_step' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='modulo' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='stream_period_ns' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='max_velocity' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_acceleration' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='min_position' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='max_position' type-id='3158a266' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='position_window' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='flags' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='reserved' type-id='83a5454e' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='__int32_t' type-id='95e97e5e' id='33f57a65'/>
    <typedef-decl name='__s32' type-id='95e97e5e' id='3158a266'/>
    <typedef-decl name='__s8' type-id='28577a57' id='8af57d41'/>
    <typedef-decl name='__u16' type-id='f0981eed' id='d315442e'/>
    <typedef-decl name='__u32' type-id='f0981eec' id='3f1a6b60'/>
    <typedef-decl name='__u64' type-id='f0981eee' id='d3130597'/>
    <typedef-decl name='__u8' type-id='002ac4a6' id='8f048e17'/>
    <typedef-decl name='__uint16_t' type-id='f0981eed' id='253c2d2a'/>
    <typedef-decl name='__uint32_t' type-id='f0981eec' id='62f1140c'/>
    <typedef-decl name='__uint64_t' type-id='f0981eeb' id='8910171f'/>
    <typedef-decl name='__uint8_t' type-id='002ac4a6' id='c51d6389'/>
    <typedef-decl name='axis_step' type-id='647b2b16' id='1c9c50b4'/>
    <typedef-decl name='int32_t' type-id='33f57a65' id='3ff5601b'/>
    <typedef-decl name='uint16_t' type-id='253c2d2a' id='149c6638'/>
    <typedef-decl name='uint32_t' type-id='62f1140c' id='8f92235e'/>
    <typedef-decl name='uint64_t' type-id='8910171f' id='9c313c2d'/>
    <typedef-decl name='uint8_t' type-id='c51d6389' id='b96825af'/>
    <array-type-def dimensions='1' type-id='b96825af' size-in-bits='256' id='d0f1c0cb'>
      <subrange length='32' type-id='f0981eeb' id='ae5bde82'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='b96825af' size-in-bits='56' id='d3538ec5'>
      <subrange length='7' type-id='f0981eeb' id='16fc326e'/>
    </array-type-def>
    <type-decl name='unnamed-enum-underlying-type-32' is-anonymous='yes' size-in-bits='32' alignment-in-bits='32' id='9cac1fee'/>
    <type-decl name='unsigned char' size-in-bits='8' id='002ac4a6'/>
    <type-decl name='unsigned int' size-in-bits='32' id='f0981eec'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='f0981eeb'/>
    <type-decl name='unsigned long long int' size-in-bits='64' id='f0981eee'/>
    <type-decl name='unsigned short int' size-in-bits='16' id='f0981eed'/>
    <pointer-type-def type-id='b50f9972' size-in-bits='64' id='d33c7114'/>
    <qualified-type-def type-id='24f4ef2a' const='yes' id='5cf0579b'/>
    <pointer-type-def type-id='5cf0579b' size-in-bits='64' id='ff5a0ba3'/>
    <qualified-type-def type-id='a84c031d' const='yes' id='9b45d938'/>
    <pointer-type-def type-id='9b45d938' size-in-bits='64' id='80f4b756'/>
    <qualified-type-def type-id='00eb7050' const='yes' id='165c062b'/>
    <pointer-type-def type-id='165c062b' size-in-bits='64' id='33dd7393'/>
    <qualified-type-def type-id='77466314' const='yes' id='a6a4fd17'/>
    <pointer-type-def type-id='a6a4fd17' size-in-bits='64' id='92baa707'/>
    <qualified-type-def type-id='c9dd2e27' const='yes' id='279abdaa'/>
    <pointer-type-def type-id='279abdaa' size-in-bits='64' id='d8985080'/>
    <qualified-type-def type-id='28dc3402' const='yes' id='3cce838b'/>
    <pointer-type-def type-id='3cce838b' size-in-bits='64' id='5a193673'/>
    <pointer-type-def type-id='9395104c' size-in-bits='64' id='647b2b16'/>
    <pointer-type-def type-id='1365a6d5' size-in-bits='64' id='dd9bec69'/>
    <pointer-type-def type-id='cbb51349' size-in-bits='64' id='cb85a385'/>
    <pointer-type-def type-id='00eb7050' size-in-bits='64' id='d6aa1d16'/>
    <pointer-type-def type-id='d6aa1d16' size-in-bits='64' id='29cc0574'/>
    <pointer-type-def type-id='b0f0b543' size-in-bits='64' id='33ad73b3'/>
    <pointer-type-def type-id='82620090' size-in-bits='64' id='1e32a7f6'/>
    <pointer-type-def type-id='0674e4e3' size-in-bits='64' id='901fea3f'/>
    <class-decl name='linmot_drive' is-struct='yes' visibility='default' is-declaration-only='yes' id='b0f0b543'/>
    <type-decl name='void' id='48b5725f'/>
    <function-decl name='linmot_axis_update' mangled-name='linmot_axis_update' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_update@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_open' mangled-name='linmot_axis_open' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_open@@LINMOT_1'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='29cc0574'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_close' mangled-name='linmot_axis_close' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_close@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='linmot_axis_drive' mangled-name='linmot_axis_drive' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_drive@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='33ad73b3'/>
    </function-decl>
    <function-decl name='linmot_axis_sample' mangled-name='linmot_axis_sample' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_sample@@LINMOT_1'>
      <parameter type-id='33dd7393'/>
      <return type-id='d8985080'/>
    </function-decl>
    <function-decl name='linmot_axis_state' mangled-name='linmot_axis_state' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_state@@LINMOT_1'>
      <parameter type-id='33dd7393'/>
      <return type-id='5a193673'/>
    </function-decl>
    <function-decl name='linmot_axis_request_id' mangled-name='linmot_axis_request_id' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_request_id@@LINMOT_1.1'>
      <parameter type-id='33dd7393'/>
      <return type-id='8f92235e'/>
    </function-decl>
    <function-decl name='linmot_axis_activity' mangled-name='linmot_axis_activity' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_activity@@LINMOT_1.1'>
      <parameter type-id='33dd7393'/>
      <return type-id='8f92235e'/>
    </function-decl>
    <function-type size-in-bits='64' id='b50f9972'>
      <parameter type-id='33dd7393'/>
      <return type-id='c894953d'/>
    </function-type>
    <function-type size-in-bits='64' id='9395104c'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-type>
    <function-type size-in-bits='64' id='1365a6d5'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='058e86fa'/>
      <return type-id='95e97e5e'/>
    </function-type>
    <function-type size-in-bits='64' id='cbb51349'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='1e32a7f6'/>
      <parameter type-id='c894953d'/>
      <return type-id='95e97e5e'/>
    </function-type>
    <function-type size-in-bits='64' id='0674e4e3'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='48b5725f'/>
    </function-type>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/command.c' language='LANG_C11'>
    <enum-decl name='linmot_quantity' id='a1bb0b5b'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='LINMOT_QUANTITY_NONE' value='0'/>
      <enumerator name='LINMOT_QUANTITY_POSITION' value='1'/>
      <enumerator name='LINMOT_QUANTITY_VELOCITY' value='2'/>
      <enumerator name='LINMOT_QUANTITY_ACCELERATION' value='3'/>
      <enumerator name='LINMOT_QUANTITY_JERK' value='4'/>
      <enumerator name='LINMOT_QUANTITY_CURRENT' value='5'/>
      <enumerator name='LINMOT_QUANTITY_FORCE' value='6'/>
      <enumerator name='LINMOT_QUANTITY_TIME' value='7'/>
      <enumerator name='LINMOT_QUANTITY_RATIO' value='8'/>
    </enum-decl>
    <type-decl name='long int' size-in-bits='64' id='95e97e5f'/>
    <class-decl name='linmot_command_info' size-in-bits='192' is-struct='yes' visibility='default' id='e1bbf167'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='149c6638' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='name' type-id='80f4b756' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='parameters' type-id='3c3a620a' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_command_parameter' size-in-bits='320' is-struct='yes' visibility='default' id='481792fa'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='80f4b756' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='quantity' type-id='a1bb0b5b' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='step' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='min' type-id='9da381c4' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='max' type-id='9da381c4' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='__int64_t' type-id='95e97e5f' id='0c9942d2'/>
    <typedef-decl name='int64_t' type-id='0c9942d2' id='9da381c4'/>
    <typedef-decl name='size_t' type-id='f0981eeb' id='b59d7dce'/>
    <qualified-type-def type-id='9da381c4' const='yes' id='f07b7694'/>
    <pointer-type-def type-id='f07b7694' size-in-bits='64' id='505bed1a'/>
    <qualified-type-def type-id='23d499de' const='yes' id='65365bd7'/>
    <pointer-type-def type-id='65365bd7' size-in-bits='64' id='5192cf47'/>
    <qualified-type-def type-id='e1bbf167' const='yes' id='93673844'/>
    <pointer-type-def type-id='93673844' size-in-bits='64' id='797dd52a'/>
    <qualified-type-def type-id='481792fa' const='yes' id='0dac4927'/>
    <pointer-type-def type-id='0dac4927' size-in-bits='64' id='9336ff77'/>
    <qualified-type-def type-id='9336ff77' const='yes' id='c97c0424'/>
    <pointer-type-def type-id='c97c0424' size-in-bits='64' id='3c3a620a'/>
    <pointer-type-def type-id='9da381c4' size-in-bits='64' id='cb785ebf'/>
    <pointer-type-def type-id='23d499de' size-in-bits='64' id='bb3bfd94'/>
    <function-decl name='linmot_command_at' mangled-name='linmot_command_at' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_at@@LINMOT_1'>
      <parameter type-id='b59d7dce'/>
      <return type-id='797dd52a'/>
    </function-decl>
    <function-decl name='linmot_command_by_id' mangled-name='linmot_command_by_id' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_by_id@@LINMOT_1'>
      <parameter type-id='149c6638'/>
      <return type-id='797dd52a'/>
    </function-decl>
    <function-decl name='linmot_command_by_name' mangled-name='linmot_command_by_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_by_name@@LINMOT_1'>
      <parameter type-id='80f4b756'/>
      <return type-id='797dd52a'/>
    </function-decl>
    <function-decl name='linmot_command_encode' mangled-name='linmot_command_encode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_encode@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='149c6638'/>
      <parameter type-id='505bed1a'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_decode' mangled-name='linmot_command_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_decode@@LINMOT_1'>
      <parameter type-id='5192cf47'/>
      <parameter type-id='cb785ebf'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_go_to' mangled-name='linmot_command_go_to' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_go_to@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='3ff5601b'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_increment' mangled-name='linmot_command_increment' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_increment@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='3ff5601b'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_stop' mangled-name='linmot_command_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_stop@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_curve' mangled-name='linmot_command_curve' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_curve@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='149c6638'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_curve_to' mangled-name='linmot_command_curve_to' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_curve_to@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='149c6638'/>
      <parameter type-id='3ff5601b'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_table_entry' mangled-name='linmot_command_table_entry' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_table_entry@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='149c6638'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_write_parameter' mangled-name='linmot_command_write_parameter' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_write_parameter@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='149c6638'/>
      <parameter type-id='3ff5601b'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/command_rule.c' language='LANG_C11'>
    <class-decl name='linmot_effect' size-in-bits='256' is-struct='yes' visibility='default' id='757fcde8'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='completion' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='flags' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='position' type-id='3ff5601b' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='velocity' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='acceleration' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='reserved' type-id='6f7eb9e8' visibility='default'/>
      </data-member>
    </class-decl>
    <array-type-def dimensions='1' type-id='8f92235e' size-in-bits='96' id='6f7eb9e8'>
      <subrange length='3' type-id='f0981eeb' id='56f209d2'/>
    </array-type-def>
    <qualified-type-def type-id='4da60a24' const='yes' id='e10e580b'/>
    <pointer-type-def type-id='e10e580b' size-in-bits='64' id='6a94bbf3'/>
    <pointer-type-def type-id='757fcde8' size-in-bits='64' id='6fe4342e'/>
    <function-decl name='linmot_command_effect' mangled-name='linmot_command_effect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_effect@@LINMOT_1.1'>
      <parameter type-id='5192cf47'/>
      <parameter type-id='6a94bbf3'/>
      <parameter type-id='6fe4342e'/>
      <return type-id='48b5725f'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/command_table.c' language='LANG_C11'>
    <array-type-def dimensions='1' type-id='93673844' size-in-bits='45120' id='381e0680'>
      <subrange length='235' type-id='f0981eeb' id='59cce653'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='93673844' size-in-bits='infinite' id='73526ab0'>
      <subrange length='infinite' id='031f2035'/>
    </array-type-def>
    <qualified-type-def type-id='b59d7dce' const='yes' id='d0fa5dde'/>
    <var-decl name='linmot_commands' type-id='73526ab0' visibility='default'/>
    <var-decl name='linmot_command_count' type-id='d0fa5dde' visibility='default'/>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/command_text.c' language='LANG_C11'>
    <pointer-type-def type-id='a84c031d' size-in-bits='64' id='26a90f95'/>
    <function-decl name='linmot_command_format' mangled-name='linmot_command_format' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_format@@LINMOT_1'>
      <parameter type-id='5192cf47'/>
      <parameter type-id='26a90f95'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_command_parse' mangled-name='linmot_command_parse' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_command_parse@@LINMOT_1'>
      <parameter type-id='bb3bfd94'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='6a94bbf3'/>
      <parameter type-id='26a90f95'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/drive.c' language='LANG_C11'>
    <array-type-def dimensions='1' type-id='3f1a6b60' size-in-bits='384' id='9d23f8e2'>
      <subrange length='12' type-id='f0981eeb' id='84827bdc'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='3f1a6b60' size-in-bits='128' id='3fa29bab'>
      <subrange length='4' type-id='f0981eeb' id='16fe7105'/>
    </array-type-def>
    <class-decl name='linmot_output' size-in-bits='1024' is-struct='yes' visibility='default' id='2a00cbb8'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='cycle' type-id='d3130597' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='epoch' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='flags' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='next_within' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='reserved' type-id='3fa29bab' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='data' type-id='77105285' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='linmot_queue' size-in-bits='1024' is-struct='yes' visibility='default' id='e4ef18bc'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='head' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='cancel' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='reserved' type-id='d931cee0' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='tail' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='544'>
        <var-decl name='late' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='refused' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='608'>
        <var-decl name='owner' type-id='3f1a6b60' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='reserved2' type-id='9d23f8e2' visibility='default'/>
      </data-member>
    </class-decl>
    <qualified-type-def type-id='b0f0b543' const='yes' id='060082ea'/>
    <pointer-type-def type-id='060082ea' size-in-bits='64' id='32cdd440'/>
    <qualified-type-def type-id='2a00cbb8' const='yes' id='d1dd5fbf'/>
    <pointer-type-def type-id='d1dd5fbf' size-in-bits='64' id='f47d778f'/>
    <pointer-type-def type-id='33ad73b3' size-in-bits='64' id='f30cf9db'/>
    <pointer-type-def type-id='c9dd2e27' size-in-bits='64' id='ce43942f'/>
    <pointer-type-def type-id='dbe4c38b' size-in-bits='64' id='f26b558b'/>
    <pointer-type-def type-id='77105285' size-in-bits='64' id='c20c48f5'/>
    <pointer-type-def type-id='e4ef18bc' size-in-bits='64' id='8b4601ba'/>
    <function-decl name='linmot_drive_open' mangled-name='linmot_drive_open' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_open@@LINMOT_1'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='f0981eec'/>
      <parameter type-id='f30cf9db'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_close' mangled-name='linmot_drive_close' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_close@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='linmot_drive_fd' mangled-name='linmot_drive_fd' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_fd@@LINMOT_1'>
      <parameter type-id='32cdd440'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_header' mangled-name='linmot_drive_header' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_header@@LINMOT_1'>
      <parameter type-id='32cdd440'/>
      <return type-id='92baa707'/>
    </function-decl>
    <function-decl name='linmot_drive_wait' mangled-name='linmot_drive_wait' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_wait@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_read' mangled-name='linmot_drive_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_read@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <parameter type-id='ce43942f'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_read_next' mangled-name='linmot_drive_read_next' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_read_next@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <parameter type-id='ce43942f'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_missed' mangled-name='linmot_drive_missed' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_missed@@LINMOT_1'>
      <parameter type-id='32cdd440'/>
      <return type-id='8f92235e'/>
    </function-decl>
    <function-decl name='linmot_drive_rewind' mangled-name='linmot_drive_rewind' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_rewind@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <parameter type-id='8f92235e'/>
      <return type-id='8f92235e'/>
    </function-decl>
    <function-decl name='linmot_drive_layout' mangled-name='linmot_drive_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_layout@@LINMOT_1'>
      <parameter type-id='32cdd440'/>
      <parameter type-id='f26b558b'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_outputs' mangled-name='linmot_drive_outputs' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_outputs@@LINMOT_1'>
      <parameter type-id='32cdd440'/>
      <parameter type-id='c20c48f5'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_commit' mangled-name='linmot_drive_commit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_commit@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <parameter type-id='f47d778f'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_cancel' mangled-name='linmot_drive_cancel' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_cancel@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_queue' mangled-name='linmot_drive_queue' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_queue@@LINMOT_1'>
      <parameter type-id='32cdd440'/>
      <parameter type-id='8b4601ba'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_join' mangled-name='linmot_drive_join' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_join@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <parameter type-id='33ad73b3'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_drive_leave' mangled-name='linmot_drive_leave' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_drive_leave@@LINMOT_1'>
      <parameter type-id='33ad73b3'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/ds402.c' language='LANG_C11'>
    <class-decl name='linmot_ds402_object' size-in-bits='128' is-struct='yes' visibility='default' id='10444a90'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='80f4b756' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='index' type-id='149c6638' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='80'>
        <var-decl name='subindex' type-id='b96825af' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='88'>
        <var-decl name='size' type-id='b96825af' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='is_signed' type-id='c894953d' visibility='default'/>
      </data-member>
    </class-decl>
    <qualified-type-def type-id='10444a90' const='yes' id='944bfbd3'/>
    <pointer-type-def type-id='944bfbd3' size-in-bits='64' id='6c9da8fb'/>
    <function-decl name='linmot_ds402_object_at' mangled-name='linmot_ds402_object_at' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_ds402_object_at@@LINMOT_1'>
      <parameter type-id='b59d7dce'/>
      <return type-id='6c9da8fb'/>
    </function-decl>
    <function-decl name='linmot_ds402_object_by_name' mangled-name='linmot_ds402_object_by_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_ds402_object_by_name@@LINMOT_1'>
      <parameter type-id='80f4b756'/>
      <return type-id='6c9da8fb'/>
    </function-decl>
    <function-decl name='linmot_ds402_error_code' mangled-name='linmot_ds402_error_code' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_ds402_error_code@@LINMOT_1'>
      <parameter type-id='149c6638'/>
      <return type-id='149c6638'/>
    </function-decl>
    <function-decl name='linmot_homing_method_name' mangled-name='linmot_homing_method_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_homing_method_name@@LINMOT_1'>
      <parameter type-id='f0981eec'/>
      <return type-id='80f4b756'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/failure.c' language='LANG_C11'>
    <function-decl name='linmot_axis_failure' mangled-name='linmot_axis_failure' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_failure@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='80f4b756'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/finish.c' language='LANG_C11'>
    <qualified-type-def type-id='d6aa1d16' const='yes' id='5a259209'/>
    <pointer-type-def type-id='5a259209' size-in-bits='64' id='0c250d19'/>
    <function-decl name='linmot_axes_finish' mangled-name='linmot_axes_finish' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axes_finish@@LINMOT_1'>
      <parameter type-id='0c250d19'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_finish' mangled-name='linmot_axis_finish' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_finish@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/limits.c' language='LANG_C11'>
    <qualified-type-def type-id='757fcde8' const='yes' id='6305ce6b'/>
    <pointer-type-def type-id='6305ce6b' size-in-bits='64' id='2323b053'/>
    <qualified-type-def type-id='9c89aeaf' const='yes' id='64437a60'/>
    <pointer-type-def type-id='64437a60' size-in-bits='64' id='2039827e'/>
    <function-decl name='linmot_stream_effect' mangled-name='linmot_stream_effect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_stream_effect@@LINMOT_1.1'>
      <parameter type-id='24038a65'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='2039827e'/>
      <parameter type-id='6fe4342e'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='linmot_effect_check' mangled-name='linmot_effect_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_effect_check@@LINMOT_1.1'>
      <parameter type-id='2323b053'/>
      <parameter type-id='6a94bbf3'/>
      <parameter type-id='26a90f95'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/native_command.c' language='LANG_C11'>
    <function-decl name='linmot_axis_command' mangled-name='linmot_axis_command' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_command@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='5192cf47'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/native_state.c' language='LANG_C11'>
    <var-decl name='linmot_profile_native' type-id='5cf0579b' visibility='default'/>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/state.c' language='LANG_C11'>
    <pointer-type-def type-id='28dc3402' size-in-bits='64' id='753c4ad0'/>
    <function-decl name='linmot_state_decode' mangled-name='linmot_state_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_state_decode@@LINMOT_1'>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='d8985080'/>
      <parameter type-id='753c4ad0'/>
      <return type-id='48b5725f'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/stream.c' language='LANG_C11'>
    <function-decl name='linmot_axis_stream_begin' mangled-name='linmot_axis_stream_begin' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_stream_begin@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='24038a65'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_stream_push' mangled-name='linmot_axis_stream_push' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_stream_push@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='2039827e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_stream_queued' mangled-name='linmot_axis_stream_queued' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_stream_queued@@LINMOT_1'>
      <parameter type-id='33dd7393'/>
      <return type-id='8f92235e'/>
    </function-decl>
    <function-decl name='linmot_axis_stream_end' mangled-name='linmot_axis_stream_end' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_stream_end@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/texts.c' language='LANG_C11'>
    <function-decl name='linmot_main_state_text' mangled-name='linmot_main_state_text' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_main_state_text@@LINMOT_1'>
      <parameter type-id='f0981eec'/>
      <return type-id='80f4b756'/>
    </function-decl>
    <function-decl name='linmot_warning_text' mangled-name='linmot_warning_text' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_warning_text@@LINMOT_1'>
      <parameter type-id='f0981eec'/>
      <return type-id='80f4b756'/>
    </function-decl>
    <function-decl name='linmot_error_text' mangled-name='linmot_error_text' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_error_text@@LINMOT_1'>
      <parameter type-id='f0981eec'/>
      <return type-id='80f4b756'/>
    </function-decl>
    <function-decl name='linmot_stop_cause_text' mangled-name='linmot_stop_cause_text' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_stop_cause_text@@LINMOT_1'>
      <parameter type-id='f0981eec'/>
      <return type-id='80f4b756'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/ds402_state.c' language='LANG_C11'>
    <var-decl name='linmot_profile_ds402' type-id='5cf0579b' visibility='default'/>
    <function-decl name='linmot_axis_run' mangled-name='linmot_axis_run' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_run@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='3ff5601b'/>
      <parameter type-id='8f92235e'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/request.c' language='LANG_C11'>
    <qualified-type-def type-id='82620090' const='yes' id='29c247a3'/>
    <pointer-type-def type-id='29c247a3' size-in-bits='64' id='45d69cab'/>
    <function-decl name='linmot_axis_enable' mangled-name='linmot_axis_enable' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_enable@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_acknowledge' mangled-name='linmot_axis_acknowledge' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_acknowledge@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_set_channel' mangled-name='linmot_axis_set_channel' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_set_channel@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='f0981eec'/>
      <parameter type-id='3ff5601b'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_routine' mangled-name='linmot_axis_routine' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_routine@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='058e86fa'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_home' mangled-name='linmot_axis_home' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_home@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_check_move' mangled-name='linmot_axis_check_move' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_check_move@@LINMOT_1.1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='45d69cab'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_move' mangled-name='linmot_axis_move' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_move@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='45d69cab'/>
      <parameter type-id='1e32a7f6'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_go_to' mangled-name='linmot_axis_go_to' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_go_to@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='3ff5601b'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='libclient/lib/stop.c' language='LANG_C11'>
    <function-decl name='linmot_axis_stop' mangled-name='linmot_axis_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_stop@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_abort' mangled-name='linmot_axis_abort' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_abort@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_trip' mangled-name='linmot_axis_trip' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_trip@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_disable' mangled-name='linmot_axis_disable' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_disable@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <return type-id='95e97e5e'/>
    </function-decl>
    <function-decl name='linmot_axis_freeze' mangled-name='linmot_axis_freeze' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='linmot_axis_freeze@@LINMOT_1'>
      <parameter type-id='d6aa1d16'/>
      <parameter type-id='c894953d'/>
      <return type-id='95e97e5e'/>
    </function-decl>
  </abi-instr>
</abi-corpus>
