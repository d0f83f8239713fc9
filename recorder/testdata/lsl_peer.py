"""The other side of the LSL tests, through liblsl itself.

    lsl_peer.py LIBRARY send NAME FORMAT     offers 4 channels at 500 Hz until its input closes
    lsl_peer.py LIBRARY receive NAME COUNT   prints each marker with its corrected stamp
"""
import ctypes as c
import select
import sys

library, mode, name, number = sys.argv[1:]
lsl = c.CDLL(library)


def call(function, result, *args):
    f = getattr(lsl, "lsl_" + function)
    f.restype = result
    value = f(*[a.encode() if isinstance(a, str) else c.c_double(a) if isinstance(a, float) else a for a in args])
    return c.c_void_p(value) if result is c.c_void_p else value


def send(number_format):
    info = call("create_streaminfo", c.c_void_p, name, "EEG", 4, 500.0, number_format, "peer-1")
    channels = call("append_child", c.c_void_p, call("get_desc", c.c_void_p, info), "channels")
    for label, kind, unit in [("Cz", "EEG", "microvolts"), ("TRG", "Trigger", ""), ("Pz", "EEG", "mV"), ("Eye", "EOG", "uV")]:
        channel = call("append_child", c.c_void_p, channels, "channel")
        for key, value in [("label", label), ("type", kind), ("unit", unit)]:
            call("append_child_value", c.c_void_p, channel, key, value)
    outlet = call("create_outlet", c.c_void_p, info, 0, 360)
    start, sent = call("local_clock", c.c_double), 0
    while not select.select([sys.stdin], [], [], 0.02)[0]:
        due = int((call("local_clock", c.c_double) - start) * 500)
        values = [v for i in range(sent, due) for v in (i % 100, 7 * (i % 100 in (50, 51, 52)), -1, 3)]
        if values:
            call("push_chunk_dt", c.c_int, outlet, (c.c_double * len(values))(*values), c.c_ulong(len(values)), start + (due - 1) / 500)
        sent = due


def receive(count):
    info, error = c.c_void_p(), c.c_int()
    query = f"name='{name}' and starts-with(type,'Mark') and channel_count<2"
    assert call("resolve_bypred", c.c_int, c.byref(info), 1, query, 1, 20.0) == 1
    inlet = call("create_inlet", c.c_void_p, info, 360, 0, 1)
    full = call("get_fullinfo", c.c_void_p, inlet, 20.0, c.byref(error))
    assert b"<label>Marker</label>" in call("get_xml", c.c_char_p, full)
    offset = call("time_correction", c.c_double, inlet, 20.0, c.byref(error))
    assert error.value == 0
    for _ in range(count):
        text = c.c_char_p()
        stamp = call("pull_sample_str", c.c_double, inlet, c.byref(text), 1, 20.0, c.byref(error))
        print(f"{text.value.decode()} {stamp + offset:.9f} {offset:.9f}", flush=True)


{"send": send, "receive": receive}[mode](int(number))
