//go:build (linux || darwin || windows) && !static

package netcdf

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestAnAbsentLibrarySaysWhatToInstall(t *testing.T) {
	_, err := loadLibrary([]string{filepath.Join(t.TempDir(), "absent")})
	if err == nil || !strings.Contains(err.Error(), "libnetcdf19") || !strings.Contains(err.Error(), "nccopy") {
		t.Errorf("error = %v", err)
	}
}
