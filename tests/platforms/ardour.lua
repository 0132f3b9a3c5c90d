-- For ardour.sh. "build FOLDER FORMAT MODE" makes a session with the chain on a MIDI track; "export FOLDER" loads it.
local action, folder, format, mode = arg[1], arg[2], arg[3], arg[4]
local rate = 48000

local function wait_for_blocks() ARDOUR.LuaAPI.usleep(1000000) end

local function choice(index, count) return index / (count - 1) end
local function between(value, lowest, highest) return (value - lowest) / (highest - lowest) end

-- Each setting is its id, its name, its value for LV2, and its value from 0 to 1 for VST3.
local function chain()
    local mode_value = choice(mode == "step" and 1 or 2, 3)
    return {
        {"sender", "Natlock Sender",
         {{"mode", "Mode", mode_value, mode_value}, {"level", "Level", -12, between(-12, -60, 0)}}},
        {"simulator", "Natlock Simulator",
         {{"loss", "Loss", 10, between(10, -20.1, 60)}, {"tilt", "Tilt", 6, between(6, -24.1, 24)}}},
        {"equaliser", "Natlock Equaliser",
         {{"gain", "Gain", 7, between(7, -40, 60)}, {"slope", "Slope", 6, between(6, -30, 30)}}},
        {"monitor", "Natlock Monitor", {}},
    }
end

local function set(processor, id, setting)
    local name = format == "LV2" and "property-urn:natlock:" .. id .. ":" .. setting[1] or setting[2]
    local controls = processor:to_automatable()
    for parameter in controls:all_automatable_params():iter() do
        local control = controls:automation_control(parameter, false)
        if control:name() == name then
            control:set_value(format == "LV2" and setting[3] or setting[4], PBD.GroupControlDisposition.NoGroup)
            return
        end
    end
    error("no control is called " .. name)
end

AudioEngine:set_backend("None (Dummy)", "", "")
if action == "build" then
    local session = assert(create_session(folder, "chain", rate))
    local track = session:new_midi_track(ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1),
        ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2), false, ARDOUR.PluginInfo(), nil, nil, 1, "Line",
        ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
    for index, plugin in ipairs(chain()) do
        local name = format == "LV2" and "urn:natlock:" .. plugin[1] or plugin[2]
        local processor = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType[format], "")
        assert(not processor:isnil(), "cannot load " .. name)
        assert(track:add_processor_by_index(processor, index - 1, nil, true) == 0)
        for _, setting in ipairs(plugin[3]) do
            set(processor, plugin[1], setting)
        end
    end
    wait_for_blocks() -- which carry the values to the plugins
    assert(session:save_state("", false, false, false, false, false) == 0)
else
    local session = assert(load_session(folder, "chain"))
    wait_for_blocks() -- a plugin that ran on its own clock would be part of the way through by now
    local export = session:simple_export()
    export:set_name("chain")
    export:set_folder(folder .. "/export")
    export:set_range(0, 24 * rate)
    assert(export:set_preset("75969a1c-3133-4694-864b-a1fa50e43348")) -- Ardour's "WAV @ session-rate"
    assert(export:check_outputs())
    assert(export:run_export())
end
collectgarbage() -- an export must not outlive its session
close_session()
