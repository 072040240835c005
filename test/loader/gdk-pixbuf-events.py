"""Feeds each file to gdk-pixbuf's loader in small chunks, and prints its signals and sizes as a line of JSON."""
import json
import sys
from ctypes import CDLL, CFUNCTYPE, c_int, c_size_t, c_void_p

pixbuf = CDLL("libgdk_pixbuf-2.0.so.0")
gobject = CDLL("libgobject-2.0.so.0")
pixbuf.gdk_pixbuf_loader_new.restype = c_void_p
CHUNK = 500


def load(path):
    loader = c_void_p(pixbuf.gdk_pixbuf_loader_new())
    result = {"events": []}

    def note(name):
        if result["events"][-1:] != [name]:
            result["events"].append(name)

    def note_size(_loader, width, height):
        note("size-prepared")
        result["size"] = {"width": width, "height": height}

    handlers = {name: CFUNCTYPE(None)(lambda name=name: note(name)) for name in ("area-prepared", "area-updated", "closed")}
    handlers["size-prepared"] = CFUNCTYPE(None, c_void_p, c_int, c_int)(note_size)
    for name, handler in handlers.items():
        gobject.g_signal_connect_data(loader, name.encode(), handler, None, None, 0)
    with open(path, "rb") as file:
        while chunk := file.read(CHUNK):
            pixbuf.gdk_pixbuf_loader_write(loader, chunk, c_size_t(len(chunk)), None)
    pixbuf.gdk_pixbuf_loader_close(loader, None)
    return result


for argument in sys.argv[1:]:
    print(json.dumps(load(argument)))
