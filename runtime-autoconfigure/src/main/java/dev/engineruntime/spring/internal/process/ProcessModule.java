package dev.engineruntime.spring.internal.process;

import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.host.RunningTime;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A module that is a child process. */
public final class ProcessModule extends HostedModule {

    // The rest of the stop timeout is for SIGKILL to take effect.
    private static final double GRACEFUL_SHARE = 0.8;
    private static final long LONGEST_WAIT_MILLIS = 32;

    private final ProcessSpec spec;
    private final ProcessLog log;
    private volatile @Nullable Child child;

    public ProcessModule(String id, ProcessSpec spec) {
        this.spec = spec;
        this.log = new ProcessLog(id);
    }

    @Override
    protected void onStart(Context context) throws IOException {
        child = null;
        ProcessFamily family = new ProcessFamily();
        Process process = spec.launch(spec.command(), family.marker());
        try {
            child = new Child(process, family, new ProcessOutput(process, log));
        } catch (OutOfMemoryError shortage) {
            // No stop would know of it, and the next start would put a second copy beside it.
            process.destroyForcibly();
            family.signal(ProcessHandle::destroyForcibly);
            throw shortage;
        }
        Child started = child;
        context.run("process", task -> watch(started, task));
    }

    @Override
    protected void onStop(Context context) throws InterruptedException {
        Child stopping = child;
        if (stopping == null) {
            return;
        }
        try {
            end(stopping, context.stopTimeout().toNanos());
        } finally {
            stopping.output().close();
        }
    }

    private void end(Child stopping, long timeout) throws InterruptedException {
        long deadline = RunningTime.nanoTime() + (long) (timeout * GRACEFUL_SHARE);
        Process process = stopping.process();
        ProcessFamily family = stopping.family();
        family.include(process.toHandle());
        try {
            runStopCommand(stopping, deadline);
            // Process.destroy would also close the pipe, and with it end a child that logs its shutdown.
            process.toHandle().destroy();
            waitWhile(() -> process.isAlive() && isBefore(deadline));
            family.signal(ProcessHandle::destroy);
            waitWhile(() -> family.anyAlive() && isBefore(deadline));
        } finally {
            family.signal(ProcessHandle::destroyForcibly);
        }
        // A process that even SIGKILL does not end leaves the module stuck, so no second copy starts beside it.
        waitWhile(() -> process.isAlive() || (family.anyAlive() && isBefore(deadline + timeout / 10)));
    }

    private void watch(Child watched, ModuleContext context) throws InterruptedException, IOException {
        Process process = watched.process();
        waitWhile(() -> process.isAlive() && !context.isStopping());
        if (!context.isStopping() && process.exitValue() != 0) {
            throw new IOException("'" + spec + "' exited with code " + process.exitValue()
                    + watched.output().tail());
        }
    }

    // It also runs after a crash: the client may be dead while the backend that it started lives on.
    private void runStopCommand(Child stopping, long deadline) throws InterruptedException {
        if (spec.stopCommand().isEmpty()) {
            return;
        }
        try {
            Process command = spec.launch(spec.stopCommand(), stopping.family().marker());
            stopping.family().include(command.toHandle());
            ProcessOutput output = new ProcessOutput(command, log);
            try {
                waitWhile(() -> command.isAlive() && isBefore(deadline));
            } finally {
                output.close();
            }
            if (command.isAlive() || command.exitValue() != 0) {
                log.warn("The stop command "
                        + (command.isAlive() ? "did not end in time" : "exited with code " + command.exitValue()));
            }
        } catch (IOException cannotRun) {
            log.warn("The stop command failed, so a signal has to do: " + cannotRun.getMessage());
        }
    }

    private static void waitWhile(BooleanSupplier condition) throws InterruptedException {
        for (long millis = 1; condition.getAsBoolean(); millis = Math.min(LONGEST_WAIT_MILLIS, millis * 2)) {
            Thread.sleep(millis);
        }
    }

    private static boolean isBefore(long deadline) {
        return RunningTime.nanoTime() - deadline < 0;
    }

    private record Child(Process process, ProcessFamily family, ProcessOutput output) {}
}
