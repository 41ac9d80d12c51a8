package netcdf

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"flag"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var long = flag.Bool("long", false, "compare the files of Debian's ferret-datasets and libncarg-data with Python's netCDF4")

func TestDebianFilesAgainstPython(t *testing.T) {
	if !*long {
		t.Skip("run with -long; RECKON_PYTHON names a Python that has netCDF4")
	}
	var paths []string
	for _, root := range []string{"/usr/share/ferret-vis", "/usr/share/ncarg"} {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() {
				return err
			}
			f, err := os.Open(path)
			if err != nil {
				return err
			}
			defer f.Close()
			if isClassic(f) || isHDF5(f) {
				paths = append(paths, path)
			}
			return nil
		})
		require.NoError(t, err)
	}
	python := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("RECKON_PYTHON"), "python3"), append([]string{"testdata/values.py"}, paths...)...)
	python.Stderr = os.Stderr
	out, err := python.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, python.Start(), "cannot start Python: set RECKON_PYTHON")
	peer, variables, values := bufio.NewReader(out), 0, 0
	for _, path := range paths {
		n, size := compareWithPython(t, path, peer)
		variables, values = variables+n, values+size
	}
	assert.NoError(t, python.Wait())
	t.Logf("compared %d files, %d variables, %d values", len(paths), variables, values)
}

func compareWithPython(t *testing.T, path string, peer *bufio.Reader) (variables, values int) {
	f, err := Open(path)
	require.NoError(t, err, path)
	defer f.Close()
	for {
		line, _ := peer.ReadString('\n')
		if line == "\n" {
			return variables, values
		}
		count, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		n, err := strconv.Atoi(count)
		require.NoError(t, err, "%s: Python's output ends early", path)
		data := make([]byte, 8*n)
		_, err = io.ReadFull(peer, data)
		require.NoError(t, err, "%s: Python's output ends early", path)
		variables, values = variables+1, values+n
		if !assert.NotNil(t, f.Variable(name), "%s: no variable %s", path, name) {
			continue
		}
		got, err := f.ReadAll(f.Variable(name))
		if !assert.NoError(t, err, "%s: %s", path, name) || !assert.Equal(t, n, len(got), "%s: the size of %s", path, name) {
			continue
		}
		for i, x := range got {
			if want := math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:])); x != want && (!math.IsNaN(x) || !math.IsNaN(want)) {
				t.Errorf("%s: %s[%d] = %v, want %v", path, name, i, x, want)
				break
			}
		}
	}
}
