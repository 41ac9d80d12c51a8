#include "double.h"
#include <dlfcn.h>
#include <glob.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

// The Go side of the cache defines the layout of an entry.
enum { IMAGE_START = sizeof "reckon-kernels 1\n" - 1 + 32 };

struct CUmod_st {
  char entry[PATH_MAX]; // without an extension
  struct CUfunc_st *functions;
  void *library;
};

// holds compares byte by byte, since the length of the image is not known.
static bool holds(const char *path, const unsigned char *image) {
  FILE *file = fopen(path, "rb");
  if (!file) return false;
  fseek(file, IMAGE_START, SEEK_SET);
  size_t length = 0;
  int c;
  while ((c = getc_unlocked(file)) == image[length]) length++;
  fclose(file);
  return c == EOF && length > 0;
}

static bool find_entry(const void *image, char *entry) {
  char pattern[PATH_MAX];
  const char *cache = getenv("RECKON_CUDA_CACHE");
  glob_t found;
  snprintf(pattern, sizeof pattern, "%s/*.bin", cache ? cache : "");
  if (!cache || glob(pattern, 0, NULL, &found)) return false;
  for (size_t i = 0; i < found.gl_pathc && !*entry; i++)
    if (holds(found.gl_pathv[i], image)) sprintf(entry, "%.*s", (int)strlen(found.gl_pathv[i]) - 4, found.gl_pathv[i]);
  globfree(&found);
  return *entry;
}

// list_functions reads the kernels' declarations, each of which is one line.
static void list_functions(CUmodule m) {
  char path[PATH_MAX + 8], *line = NULL, *at;
  size_t room;
  sprintf(path, "%s.cu", m->entry);
  FILE *source = fopen(path, "r");
  while (source && getline(&line, &room, source) > 0) {
    if (!strstr(line, "__global__") || !(at = strstr(line, "void "))) continue;
    CUfunction f = malloc(sizeof *f);
    *f = (struct CUfunc_st){.module = m, .next = m->functions, .max_threads = 1024};
    sscanf(at, "void %63[^(]", f->name);
    for (at = strchr(at, '('); *at != ')'; at++) f->parameters += *at == ',' || (*at == '(' && at[1] != ')');
    if ((at = strstr(line, "__launch_bounds__("))) f->max_threads = atoi(strchr(at, '(') + 1);
    m->functions = f;
  }
  if (source) fclose(source);
  free(line);
}

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  ENTER;
  CUmodule m = calloc(1, sizeof *m);
  if (memcmp(image, "\177ELF", 4) || !find_entry(image, m->entry))
    return free(m), refuse(CUDA_ERROR_INVALID_IMAGE, "the image is not a cubin from the cache in RECKON_CUDA_CACHE");
  list_functions(*module = m);
  return CUDA_SUCCESS;
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule m, const char *name) {
  ENTER;
  for (CUfunction f = m->functions; f; f = f->next)
    if (!strcmp(f->name, name)) return *function = f, CUDA_SUCCESS;
  return CUDA_ERROR_NOT_FOUND;
}

// The module's records stay, so that a later launch of its kernels is caught.
CUresult cuModuleUnload(CUmodule m) {
  ENTER;
  for (CUfunction f = m->functions; f; f = f->next) f->module = NULL;
  if (m->library) dlclose(m->library);
  return CUDA_SUCCESS;
}

// compile builds the kernels so that every load, store, array index and signed sum or product calls a check in launch.c.
static bool compile(CUmodule m, const char *self, const char *library) {
  char source[PATH_MAX + 64], partial[PATH_MAX + 64];
  sprintf(source, "%s.%d.cc", library, getpid()), sprintf(partial, "%s.%d", library, getpid());
  FILE *file = fopen(source, "w");
  if (!file) return false;
  fprintf(file, "#include \"%s\"\n#include \"%s.cu\"\n", KERNEL_HEADER, m->entry);
  for (CUfunction f = m->functions; f; f = f->next) {
    fprintf(file, "extern \"C\" __attribute__((no_sanitize(\"kernel-address\"))) void call_%s(void **a) { %s(", f->name, f->name);
    for (int i = 0; i < f->parameters; i++) fprintf(file, "%sArgument{a[%d]}", i ? ", " : "", i);
    fputs("); }\n", file);
  }
  fclose(file);
  char *command[] = {"g++", "-Og", "-w", "-pipe", "-shared", "-fPIC", "-fno-exceptions", "-nodefaultlibs", "-Wl,-Bsymbolic-functions",
                     "-fsanitize=kernel-address,bounds,signed-integer-overflow", "--param=asan-instrumentation-with-call-threshold=0",
                     "--param=asan-globals=0", "--param=asan-stack=0", "-fno-sanitize-address-use-after-scope",
                     "-o", partial, source, (char *)self, "-lm", "-lc", NULL};
  pid_t child;
  int status = 1;
  if (!posix_spawnp(&child, command[0], NULL, NULL, command, environ)) waitpid(child, &status, 0);
  unlink(source);
  return !status && !rename(partial, library);
}

// prepare compiles a module at its first launch. The result is kept beside the double.
CUresult prepare(CUfunction f) {
  CUmodule m = f->module;
  if (!m) return refuse(CUDA_ERROR_INVALID_HANDLE, "the module of %s was unloaded", f->name);
  if (!m->library) {
    Dl_info self;
    char library[PATH_MAX];
    dladdr((void *)prepare, &self);
    snprintf(library, sizeof library, "%s.%s", self.dli_fname, strrchr(m->entry, '/') + 1);
    if (access(library, R_OK) && !compile(m, self.dli_fname, library)) return refuse(CUDA_ERROR_INVALID_IMAGE, "g++ failed on %s.cu", m->entry);
    if (!(m->library = dlopen(library, RTLD_NOW | RTLD_LOCAL))) return refuse(CUDA_ERROR_INVALID_IMAGE, "%s", dlerror());
  }
  if (!f->call) {
    char name[80], **shared = dlsym(m->library, "shared_bounds");
    sprintf(name, "call_%s", f->name);
    f->call = dlsym(m->library, name), f->shared_start = shared[0], f->shared_end = shared[1];
  }
  return CUDA_SUCCESS;
}
