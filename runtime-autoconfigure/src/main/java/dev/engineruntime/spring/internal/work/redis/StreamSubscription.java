package dev.engineruntime.spring.internal.work.redis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.watch.StopWitness;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.stream.Subscription;

/** One subscription of a container. It looks inactive before it begins, after an exception and after a cancel. */
final class StreamSubscription {

    private static final long BEGINS_WITHIN = TimeUnit.SECONDS.toNanos(5);

    private final Subscription handle;
    private final @Nullable StreamReader reader;

    @GuardedBy("this")
    private boolean seenActive;

    @GuardedBy("this")
    private boolean replaced;

    @GuardedBy("this")
    private boolean seenWaiting;

    @GuardedBy("this")
    private long waitingSince;

    /** The reader is {@code null} for a subscription that was made before its container became a bean. */
    StreamSubscription(Subscription handle, @Nullable StreamReader reader) {
        this.handle = handle;
        this.reader = reader;
    }

    Subscription handle() {
        return handle;
    }

    @Nullable
    StreamReader reader() {
        return reader;
    }

    synchronized void starting() {
        seenActive = false;
        seenWaiting = false;
        replaced = false;
        if (reader != null) {
            reader.forget();
        }
    }

    /** Marks this failed subscription as replaced if the new one reads the same, or a restart would read twice. */
    synchronized void giveWayTo(StreamReader newer) {
        replaced |= reader != null && reader.endedBy() != null && reader.readsTheSameAs(newer);
    }

    /** Call it only while the container runs. */
    synchronized WorkCondition condition() {
        if (replaced) {
            return WorkCondition.off("The application has replaced it");
        }
        if (reader != null && handle.isActive()) {
            reader.lookForItsThread();
        }
        if (handle.isActive() && (reader == null || !reader.hasLostItsThread())) {
            seenActive = true;
            return reader != null
                    ? reader.conditionWhileActive()
                    : WorkCondition.unknown(
                            "A subscription that is made in its container's own bean method shows no reads and no runs. Subscribe on the injected bean");
        }
        if (reader != null && reader.endedBy() != null) {
            return WorkCondition.dead(
                    "Its subscription to " + reader.stream() + " was ended by an exception", reader.endedBy());
        }
        if (!seenActive && mayYetBegin()) {
            return WorkCondition.ok();
        }
        if (!seenActive && reader != null) {
            return WorkCondition.unknown(
                    "A subscription has not been seen reading. It was cancelled at once, or its executor has no thread to spare");
        }
        return reader != null
                ? WorkCondition.off("Its subscriptions were cancelled on purpose")
                : StopWitness.unexplained("A subscription was cancelled");
    }

    private synchronized boolean mayYetBegin() {
        if (!seenWaiting) {
            seenWaiting = true;
            waitingSince = RunningTime.nanoTime();
        }
        return RunningTime.nanoTime() - waitingSince < BEGINS_WITHIN;
    }
}
