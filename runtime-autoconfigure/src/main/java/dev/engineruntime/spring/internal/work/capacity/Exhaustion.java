package dev.engineruntime.spring.internal.work.capacity;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Tells a pool that stays exhausted from one that a single reading has caught in a burst. */
final class Exhaustion {

    @GuardedBy("this")
    private @Nullable Instant since;

    /** Records a reading. Returns when the exhaustion began, or {@code null} until two readings in a row found it. */
    synchronized @Nullable Instant read(boolean exhausted) {
        Instant earlier = exhausted ? since : null;
        since = exhausted ? requireNonNullElse(earlier, Instant.now()) : null;
        return earlier;
    }
}
