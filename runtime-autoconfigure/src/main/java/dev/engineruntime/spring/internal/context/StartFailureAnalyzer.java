package dev.engineruntime.spring.internal.context;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.internal.text.Throwables;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

@Order(Ordered.HIGHEST_PRECEDENCE)
class StartFailureAnalyzer implements FailureAnalyzer {

    @Override
    public @Nullable FailureAnalysis analyze(Throwable thrown) {
        for (Throwable link : Throwables.chain(thrown)) {
            if (link instanceof StartCancelledException) {
                return new FailureAnalysis(
                        link.getMessage(),
                        "Nothing, if the stop was meant. If a probe caused it, give the startup probe more time.",
                        link);
            }
            if (link instanceof ModuleFailedException failed) {
                return new FailureAnalysis(failed.getMessage(), action(failed.failure()), failed);
            }
        }
        return null;
    }

    private static String action(EngineFailure failure) {
        String key = Text.oneLine(ModuleDeclaration.keyOf(failure.moduleId()));
        return "Fix the cause; its stack trace is in the log above."
                + (failure.kind() == EngineFailure.Kind.TIMED_OUT
                        ? " If the module is only slow, raise " + key + ".start-timeout."
                        : "")
                + " To start without the module, set " + key + ".required=false."
                + " To come up and inspect the failure, set engine.failure-policy.startup-failure-behavior=capture-only.";
    }
}
