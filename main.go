// Conewalk explores Riemannian Langevin Monte Carlo on PSD matrices of fixed rank.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"conewalk/internal/cli"
)

func main() {
	interrupts := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		interrupts = append(interrupts, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), interrupts...)
	// A closed pipe becomes an error to handle, so that files are still written.
	signal.Ignore(syscall.SIGPIPE)
	code := cli.Execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}
