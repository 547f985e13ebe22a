// Hides the macros that a program's earlier headers may have left, until
// pop_macros.h. Each public header begins with this, so it has no guard.

// Xlib defines Status as a macro for a type. A true alias serves Xlib as well,
// and lets the program write acqrel::Status.
#if defined(Status) && !defined(ACQREL_INTERNAL_STATUS_IS_AN_ALIAS)
#define ACQREL_INTERNAL_STATUS_IS_AN_ALIAS
using AcqrelXlibStatus = Status;
#undef Status
using Status = AcqrelXlibStatus;
#define Status Status
#endif

#pragma push_macro("Status")
#pragma push_macro("max")
#pragma push_macro("min")
#pragma push_macro("slots")
#undef Status
#undef max
#undef min
#undef slots
