package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleState;
import java.io.IOException;

/** A client's callback reports a failure while the heap has not a byte left, and a backoff ends meanwhile. */
final class FailWithFullHeap {

    private FailWithFullHeap() {}

    public static void main(String[] arguments) {
        Program.Counted failing = new Program.Counted();
        Program.Counted waiting = new Program.Counted();
        EngineRuntime runtime = EngineRuntime.builder()
                .module("failing", failing, options -> options.backoffInitial(ofMillis(50)))
                .module("waiting", waiting, options -> options.backoffInitial(ofSeconds(2)))
                .build();
        runtime.start();
        Exception lost = new IOException("lost");
        waiting.context.fail(lost);
        Program.eventually(() -> runtime.status().module("waiting").state() == ModuleState.CRASH_LOOP_BACKOFF);
        Program.fillHeap();
        try {
            failing.context.fail(lost);
        } catch (OutOfMemoryError thrown) {
            // As a client's thread would, it goes on and never tries again.
        }
        Program.pause(2000);
        Program.freeHeap();
        boolean back = Program.eventually(() -> failing.starts.get() == 2 && waiting.starts.get() == 2);
        Program.tell("restarted " + back + ", live " + runtime.status().live());
        Program.closeAndHalt(runtime);
    }
}
