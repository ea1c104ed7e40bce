package dev.engineruntime.internal.model;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.text.Text;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A failure as reports show it. It holds no exception, so that it keeps nothing of a dead activation alive. */
public record FailureRecord(
        EngineFailure.Phase phase,
        EngineFailure.Kind kind,
        String moduleId,
        @Nullable String moduleVersion,
        @Nullable String exceptionType,
        @Nullable String message,
        Instant occurredAt)
        implements EngineFailure {

    public FailureRecord inPhase(EngineFailure.Phase other) {
        return new FailureRecord(other, kind, moduleId, moduleVersion, exceptionType, message, occurredAt);
    }

    /** In the engine's own words, without the message. */
    public String summary() {
        return "Module '" + moduleId + "' failed in phase " + Text.kebab(phase) + " (" + Text.kebab(kind)
                + (exceptionType == null ? "" : ", " + exceptionType) + ")";
    }

    @Override
    public String toString() {
        return Text.oneLine(message == null ? summary() : summary() + ": " + message);
    }
}
