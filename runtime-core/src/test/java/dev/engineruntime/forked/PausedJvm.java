package dev.engineruntime.forked;

import static java.time.Duration.ofSeconds;

import dev.engineruntime.EngineRuntime;
import java.io.IOException;

/** Stops its own JVM for twice the stall timeout, as a long collection or a frozen container would. */
final class PausedJvm {

    private PausedJvm() {}

    public static void main(String[] arguments) throws IOException {
        Program.Counted module = new Program.Counted();
        EngineRuntime runtime = EngineRuntime.builder()
                .module("m", module, options -> options.backoffInitial(ofSeconds(1)))
                .stallTimeout(ofSeconds(2))
                .build();
        runtime.start();
        module.context.fail(new IOException("so that a timer comes due in the pause"));
        long pid = ProcessHandle.current().pid();
        long longestGap = 0;
        long last = System.nanoTime();
        boolean live = true;
        Process pause = new ProcessBuilder(
                        "sh", "-c", "kill -STOP " + pid + "; sleep 4; kill -CONT " + pid + "; sleep 1")
                .start();
        while (pause.isAlive()) {
            live &= runtime.status().live();
            long now = System.nanoTime();
            longestGap = Math.max(longestGap, now - last);
            last = now;
        }
        Program.tell("paused " + (longestGap > ofSeconds(3).toNanos()) + ", always live " + live);
        Program.closeAndHalt(runtime);
    }
}
