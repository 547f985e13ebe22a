// Undoes push_macros.h. Each public header ends with this, so it has no guard.

#pragma pop_macro("Status")
#pragma pop_macro("max")
#pragma pop_macro("min")
#pragma pop_macro("slots")
