#include "textflag.h"

// func call(code uintptr, table *unsafe.Pointer, frame unsafe.Pointer, task int)
TEXT ·call(SB), NOSPLIT, $8-32
	MOVQ code+0(FP), AX
	MOVQ table+8(FP), DI
	MOVQ frame+16(FP), SI
	MOVQ task+24(FP), DX
	CALL AX
	RET
