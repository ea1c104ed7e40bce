package dev.engineruntime.forked;

import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.EngineStatus;
import dev.engineruntime.RestartPolicy;
import java.util.concurrent.CountDownLatch;

/** A program whose one task fills the heap and dies, and whose memory is freed only a while later. */
final class TaskFillsHeap {

    private static volatile boolean died;

    private TaskFillsHeap() {}

    public static void main(String[] arguments) {
        CountDownLatch started = new CountDownLatch(1);
        EngineModule greedy = EngineModule.worker(context -> {
            started.await();
            try {
                while (true) {
                    Program.hoard = new Object[] {Program.hoard};
                }
            } finally {
                died = true;
            }
        });
        EngineRuntime runtime = EngineRuntime.builder()
                .module("a", greedy, options -> options.restart(RestartPolicy.NEVER))
                .build();
        runtime.start();
        // Loads now what the wait needs, and lets the start's last decision end.
        Program.pause(200);
        started.countDown();
        while (!died) {
            Program.pause(10);
        }
        Program.pause(500);
        Program.freeHeap();
        Program.eventually(() -> runtime.status().lastFailure() != null);
        EngineStatus status = runtime.status();
        Program.tell(status.state() + " " + status.lastFailure().kind());
        Program.closeAndHalt(runtime);
    }
}
