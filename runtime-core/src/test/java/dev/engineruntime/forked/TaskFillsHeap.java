package dev.engineruntime.forked;

import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.RestartPolicy;
import java.util.concurrent.CountDownLatch;

/** A program whose one task fills the heap and dies, and whose memory is freed only a while later. */
final class TaskFillsHeap {

    private static volatile Object[] hoard;
    private static volatile boolean died;

    private TaskFillsHeap() {}

    public static void main(String[] arguments) throws InterruptedException {
        CountDownLatch started = new CountDownLatch(1);
        EngineModule greedy = EngineModule.worker(context -> {
            started.await();
            try {
                while (true) {
                    hoard = new Object[] {hoard};
                }
            } finally {
                died = true;
            }
        });
        try (EngineRuntime runtime = EngineRuntime.builder()
                .module("a", greedy, options -> options.restart(RestartPolicy.NEVER))
                .build()) {
            runtime.start();
            Thread.sleep(1);
            started.countDown();
            while (!died) {
                Thread.sleep(10);
            }
            Thread.sleep(500);
            hoard = null;
            for (int i = 0; i < 3000 && runtime.status().lastFailure() == null; i++) {
                Thread.sleep(10);
            }
            Program.tell(runtime.status().state() + " "
                    + runtime.status().lastFailure().kind());
        } finally {
            System.exit(0);
        }
    }
}
