//go:build !unix && !windows

package native

import "errors"

// executable declines, and loops run on the portable kernels.
func executable([]byte) (address uintptr, free func(), err error) {
	return 0, nil, errors.ErrUnsupported
}
