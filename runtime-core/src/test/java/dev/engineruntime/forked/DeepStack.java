package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;

/** A recursive handler overflows its stack, and reports that at each level until it gets through. */
final class DeepStack {

    private DeepStack() {}

    public static void main(String[] arguments) {
        Program.Counted module = new Program.Counted();
        EngineRuntime runtime = EngineRuntime.builder()
                .module(
                        "m",
                        module,
                        options -> options.backoffInitial(ofMillis(10))
                                .backoffMultiplier(1)
                                .giveUpOn(ClassCastException.class))
                .build();
        runtime.start();
        boolean restarts = true;
        for (int round = 2; round <= 10 && restarts; round++) {
            int starts = round;
            handle(module.context);
            restarts = Program.eventually(
                    () -> module.starts.get() == starts && runtime.status().ready());
        }
        Program.tell("restarts " + restarts);
        module.restartsAfterACrash();
        EngineFailure last = runtime.status().module("m").lastFailure();
        Program.tell("later message " + (last == null ? null : last.message()));
        Program.closeAndHalt(runtime);
    }

    private static void handle(ModuleContext context) {
        try {
            handle(context);
        } catch (Throwable overflow) {
            context.fail(overflow);
        }
    }
}
