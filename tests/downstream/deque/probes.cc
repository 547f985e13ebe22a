// The deque's calls, for the instruction rules. PLANTED names a bug.

#include "deque.h"

#ifndef PLANTED
#define PLANTED none
#endif

using Deque = stealing::Deque<int, 64, acqrel::arch::DefaultBackend,
                              stealing::Bug::PLANTED>;

extern "C" bool deque_push(Deque& deque, int* job) { return deque.push(job); }
extern "C" int* deque_pop(Deque& deque) { return deque.pop(); }
extern "C" int* deque_steal(Deque& deque) { return deque.steal(); }
