//go:build !unix

package native

import "errors"

// executable declines, and loops run on the portable kernels. Windows would need unwind tables for the code.
func executable([]byte) (address uintptr, free func(), err error) {
	return 0, nil, errors.ErrUnsupported
}
