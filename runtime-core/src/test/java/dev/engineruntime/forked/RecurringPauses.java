package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;

import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;

/** The JVM is frozen again and again. One module has stopped its heartbeats, and another has not. */
final class RecurringPauses {

    private RecurringPauses() {}

    public static void main(String[] arguments) throws Exception {
        EngineRuntime runtime = EngineRuntime.builder()
                .defaults(options -> options.heartbeatTimeout(ofMillis(1500)).required(false))
                .module("silent", context -> {})
                .module("beating", EngineModule.worker(context -> {
                    while (context.sleep(ofMillis(20))) {
                        context.heartbeat();
                    }
                }))
                .build();
        runtime.start();
        for (int pause = 0; pause < 5; pause++) {
            Program.pause(400);
            Program.freeze("0.7").waitFor();
        }
        runtime.status()
                .modules()
                .forEach(module -> Program.tell(module.id() + " failed " + (module.lastFailure() != null)));
        Program.closeAndHalt(runtime);
    }
}
