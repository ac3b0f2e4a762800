from sage_stanley import _host
