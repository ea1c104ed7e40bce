package dev.engineruntime.spring.internal.work.capacity;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Tells a pool that stays exhausted from one that a single reading has caught in a burst. */
final class Exhaustion {

    @GuardedBy("this")
    private @Nullable Instant since;

    /** Takes one reading. Returns since when the pool has been exhausted, once two readings in a row have found it so. */
    synchronized @Nullable Instant read(boolean exhausted) {
        Instant earlier = exhausted ? since : null;
        since = exhausted ? requireNonNullElse(earlier, Instant.now()) : null;
        return earlier;
    }
}
