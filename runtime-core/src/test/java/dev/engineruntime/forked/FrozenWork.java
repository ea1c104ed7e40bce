package dev.engineruntime.forked;

import static java.time.Duration.ofSeconds;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Freezes its own JVM in the middle of a healthy start, check and stop, each time for longer than their timeout. */
final class FrozenWork {
    private static final Duration TIMEOUT = ofSeconds(2);

    private FrozenWork() {}

    public static void main(String[] arguments) {
        AtomicInteger checks = new AtomicInteger();
        EngineRuntime runtime = EngineRuntime.builder()
                .module(
                        "m",
                        new CheckedModule() {
                            @Override
                            public void start(ModuleContext context) throws Exception {
                                workThroughAFreeze();
                            }

                            @Override
                            public ModuleHealth check() throws Exception {
                                if (checks.incrementAndGet() == 2) {
                                    workThroughAFreeze();
                                }
                                return ModuleHealth.up();
                            }

                            @Override
                            public void stop(ModuleContext context) throws Exception {
                                workThroughAFreeze();
                            }
                        },
                        options -> options.required(false)
                                .startTimeout(TIMEOUT)
                                .stopTimeout(TIMEOUT)
                                .checkTimeout(TIMEOUT)
                                .checkInterval(TIMEOUT.plusMillis(100))
                                .checkMaxFailures(1))
                .build();
        runtime.start();
        Program.eventually(() -> checks.get() > 2);
        runtime.close();
        Program.tell("failure " + runtime.status().module("m").lastFailure());
    }

    private static void workThroughAFreeze() throws Exception {
        Program.freeze("2.3").waitFor();
        Thread.sleep(100);
    }
}
