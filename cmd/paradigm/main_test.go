package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// asProgram makes the test binary be paradigm itself, so that tests can run,
// signal and kill the real thing with no second build.
const asProgram = "PARADIGM_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	// Children see no rig of the developer's, and keep LSL on this machine.
	home, err := os.MkdirTemp("", "paradigm-test-")
	if err != nil {
		panic(err)
	}
	lsl := filepath.Join(home, "lsl_api.cfg")
	if err := os.WriteFile(lsl, []byte("[multicast]\nResolveScope = machine\n"), 0o666); err != nil {
		panic(err)
	}
	for name, value := range map[string]string{
		asProgram: "1", "LSLAPICFG": lsl, "XDG_CONFIG_HOME": home, "XDG_CACHE_HOME": home, "AppData": home, "LocalAppData": home,
	} {
		_ = os.Setenv(name, value)
	}
	status := m.Run()
	_ = os.RemoveAll(home)
	os.Exit(status)
}

// child is a paradigm process.
type child struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t testing.TB, args ...string) *child {
	t.Helper()
	c := &child{Cmd: exec.CommandContext(t.Context(), os.Args[0], args...)}
	c.Stdout, c.Stderr = &c.stdout, &c.stderr
	must(t, c.Start())
	return c
}

// exits waits for the process, and fails the test unless it gives this status.
func (c *child) exits(t testing.TB, status int) *child {
	t.Helper()
	_ = c.Wait()
	if got := c.ProcessState.ExitCode(); got != status {
		t.Fatalf("paradigm %s exited with %d, want %d\n%s", strings.Join(c.Args[1:], " "), got, status, &c.stderr)
	}
	return c
}

// resultOf waits for a process to succeed, and reads its JSON.
func resultOf[T any](t testing.TB, c *child) (result T) {
	t.Helper()
	must(t, json.Unmarshal(c.exits(t, 0).stdout.Bytes(), &result))
	return result
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// testdata is the path of a real recording.
func testdata(t testing.TB, name string) string {
	dir := os.Getenv("PARADIGM_TESTDATA")
	if dir == "" {
		t.Skip("PARADIGM_TESTDATA is not set, so there are no real recordings")
	}
	return filepath.Join(dir, name)
}

func TestNothingIsSaidUnaskedUnderAServersLocale(t *testing.T) {
	t.Setenv("LC_ALL", "C.UTF-8")
	t.Setenv("LANGUAGE", "")
	if said := start(t, "--version").exits(t, 0).stderr.String(); said != "" {
		t.Errorf("--version said %q", said)
	}
}

func TestExitStatusTellsUsageFromFailure(t *testing.T) {
	t.Parallel()
	study := filepath.Join(t.TempDir(), "study")
	run := "run flash --subject 01 --out " + study + " --display none "
	for _, c := range []struct {
		line   string
		status int
		says   string
	}{
		{"analyse", 2, "did you mean analyze"},
		{"plan flash --nope", 2, "unknown flag"},
		{"simulate flash", 2, `"out" not set`},
		{"simulate flash --trials 0 --out " + study, 2, "give 1 or more"},
		{"simulate flash --effect NaN --out " + study, 2, "cannot be simulated"},
		{"simulate nope --out " + study, 1, "there is no protocol"},
		{run, 2, "--source"},
		{run + "--source tape", 2, "tape"},
		{run + "--source rda://127.0.0.1:9 --trigger none --speed 2", 2, "real time"},
		{run + "--source sim --trigger serial:" + study + "?device=biosemi", 1, "cannot open"},
		{run + "--source sim --rig " + study, 1, "there is no rig file"},
		{"recover " + study, 1, "cannot read the study"},
	} {
		if said := start(t, strings.Fields(c.line)...).exits(t, c.status).stderr.String(); !strings.Contains(said, c.says) {
			t.Errorf("paradigm %s said %q, want %q", c.line, said, c.says)
		}
	}
	if _, err := os.Stat(study); err == nil {
		t.Error("a refused command made the study")
	}
}
