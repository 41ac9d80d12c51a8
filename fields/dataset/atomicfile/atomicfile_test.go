package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

func TestFailureKeepsTheEarlierFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "result")
	require.NoError(t, atomicfile.WriteBytes(path, []byte("earlier")))
	full := errors.New("no space left")
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return full
	})
	assert.ErrorIs(t, err, full)
	got, _ := os.ReadFile(path)
	assert.Equal(t, "earlier", string(got))
	entries, _ := os.ReadDir(dir)
	assert.Len(t, entries, 1, "files left behind")
}

func TestErrorsNameTheTarget(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent", "result")} {
		err := atomicfile.WriteBytes(path, nil)
		require.ErrorContains(t, err, filepath.Base(path))
		assert.NotContains(t, err.Error(), ".tmp")
	}
}

func ExampleWrite() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "summary.txt")
	err = atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprint(w, "converged")
		return err
	})
	text, _ := os.ReadFile(path)
	fmt.Println(string(text), err)
	// Output: converged <nil>
}
