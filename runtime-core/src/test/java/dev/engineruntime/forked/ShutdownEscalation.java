package dev.engineruntime.forked;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.Escalation;
import dev.engineruntime.RestartPolicy;
import java.io.IOException;

/** A module gives up with {@code escalation: shutdown}, in a program without Spring whose main method has returned. */
final class ShutdownEscalation {

    private ShutdownEscalation() {}

    public static void main(String[] arguments) {
        Program.Counted module = new Program.Counted();
        EngineRuntime.Builder builder = EngineRuntime.builder()
                .module(
                        "m",
                        module,
                        options -> options.restart(RestartPolicy.NEVER).escalation(Escalation.SHUTDOWN));
        if (arguments[0].equals("owner")) {
            builder.onShutdown(failure -> System.exit(70));
        }
        builder.build().start();
        module.context.fail(new IOException("crash"));
    }
}
