package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.text.Json;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a process knew of itself at one moment. Each such line is complete, so the last whole one is enough.
 *
 * @param failed why the runtime counts as failed, in the engine's own words
 * @param givenUp what the drain did not wait for any longer, also in those words
 * @param failure the runtime's last failure, or else the latest of a module that keeps failing
 * @param failuresInARow of the module that this failure belongs to
 * @param lastResort the {@code work} for which the last resort has asked for a new process, and the {@code detail} of its cause
 */
record ProcessState(
        Instant at,
        Stage stage,
        @Nullable String failed,
        @Nullable String givenUp,
        StoredFields failure,
        long failuresInARow,
        MemoryUse heap,
        MemoryUse container,
        StoredFields lastResort) {

    static final String TYPE = "state";

    static ProcessState from(StoredFields line, Instant at) {
        Stage stage = Arrays.stream(Stage.values())
                .filter(known -> known.name().equals(line.text("stage")))
                .findFirst()
                .orElse(Stage.RUNNING);
        return new ProcessState(
                at,
                stage,
                line.text("failed"),
                line.text("givenUp"),
                line.object("failure"),
                line.number("failuresInARow"),
                MemoryUse.from(line.object("heap")),
                MemoryUse.from(line.object("container")),
                line.object("lastResort"));
    }

    Json toLine() {
        Json line = StoryLines.of(TYPE)
                .put("at", at)
                .put("stage", stage)
                .put("failed", failed)
                .put("givenUp", givenUp)
                .put("lastResort", lastResort.isEmpty() ? null : lastResort.map())
                .put("failure", failure.isEmpty() ? null : failure.map())
                .put("failuresInARow", failuresInARow == 0 ? null : failuresInARow);
        heap.putInto(line, "heap");
        container.putInto(line, "container");
        return line;
    }

    /** The names are stored. */
    enum Stage {
        STARTING,
        RUNNING,
        STOPPING,
        CLOSED
    }
}
