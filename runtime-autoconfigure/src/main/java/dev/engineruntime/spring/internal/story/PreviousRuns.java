package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.text.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How earlier processes ended. */
@FunctionalInterface
public interface PreviousRuns {

    /** Newest first. Where {@code withheld} is given, it stands in for each message. It never waits. */
    List<Json> report(@Nullable String withheld);

    /** How many of the latest runs, in a row, the last resort has ended for this work. */
    default int lastResortsInARow(String work) {
        return 0;
    }

    /** Waits a moment for the disk, so that the first report is complete. */
    default void awaitReading() {}
}
