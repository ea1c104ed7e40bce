package dev.engineruntime.spring.internal.work.mqtt;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import org.jspecify.annotations.Nullable;

/** The connection of one adapter or client manager, as its events show it. {@code isRunning()} does not tell. */
final class Connection {

    @GuardedBy("this")
    private @Nullable Failure failure;

    @GuardedBy("this")
    private boolean subscribed;

    @GuardedBy("this")
    private boolean justRefused;

    synchronized void failed(@Nullable Throwable cause) {
        failure = new Failure(cause, Paho.isRefusedSubscription(cause));
        justRefused = failure.refused();
        subscribed = false;
    }

    synchronized void subscribed() {
        // The adapter for MQTT 3 announces a subscription even right after the broker has refused it.
        if (!justRefused) {
            failure = null;
            subscribed = true;
        }
        justRefused = false;
    }

    synchronized void forget() {
        failure = null;
        subscribed = false;
        justRefused = false;
    }

    synchronized boolean isSubscribed() {
        return subscribed;
    }

    /** The last failure, or {@code null} if it has subscribed since. */
    synchronized @Nullable Failure failure() {
        return failure;
    }

    /**
     * One failure.
     *
     * @param cause {@code null} where the broker has ended the connection in good order
     * @param refused whether it is the subscription that failed, which no reconnect follows
     */
    record Failure(@Nullable Throwable cause, boolean refused) {}
}
