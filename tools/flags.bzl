"""Build settings that only select() reads. Skylib has them too, but Debian's Bazel lacks it."""

def _flag_impl(ctx):
    values = getattr(ctx.attr, "values", None)
    if values and ctx.build_setting_value not in values:
        fail("--%s=%s: choose one of %s" % (ctx.label, ctx.build_setting_value, ", ".join(values)))
    return []

bool_flag = rule(_flag_impl, build_setting = config.bool(flag = True))
string_flag = rule(_flag_impl, attrs = {"values": attr.string_list()}, build_setting = config.string(flag = True))
