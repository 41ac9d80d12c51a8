package native

import "golang.org/x/sys/windows"

// executable copies code to pages of its own.
func executable(code []byte) (address uintptr, free func(), err error) {
	size := uintptr(len(code))
	address, err = windows.VirtualAlloc(0, size, windows.MEM_RESERVE|windows.MEM_COMMIT, windows.PAGE_READWRITE)
	if err != nil {
		return 0, nil, err
	}
	pages := address
	free = func() { _ = windows.VirtualFree(pages, 0, windows.MEM_RELEASE) } // nobody is left to tell
	var before uint32
	if err = windows.WriteProcessMemory(windows.CurrentProcess(), pages, &code[0], size, nil); err == nil {
		err = windows.VirtualProtect(pages, size, windows.PAGE_EXECUTE_READ, &before)
	}
	if err != nil {
		free()
		return 0, nil, err
	}
	return pages, free, nil
}
