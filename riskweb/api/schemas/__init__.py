"""The bodies of requests and answers that several endpoint modules share.

A request's schema derives from the input rules. An answer is a TypedDict that its endpoint returns;
those of results are in `simulations`, in `result_types` and beside each analysis.
"""
