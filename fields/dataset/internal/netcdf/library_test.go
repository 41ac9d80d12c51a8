//go:build (linux || darwin || windows) && !static

package netcdf

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnAbsentLibrarySaysWhatToInstall(t *testing.T) {
	_, err := loadLibrary([]string{filepath.Join(t.TempDir(), "absent")})
	assert.ErrorContains(t, err, "libnetcdf19")
	assert.ErrorContains(t, err, "nccopy")
}
