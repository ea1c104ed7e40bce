package dev.engineruntime.spring.internal.work.rabbit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.text.Throwables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.event.AmqpEvent;
import org.springframework.amqp.rabbit.listener.AsyncConsumerStartedEvent;
import org.springframework.amqp.rabbit.listener.AsyncConsumerStoppedEvent;
import org.springframework.amqp.rabbit.listener.ListenerContainerConsumerFailedEvent;
import org.springframework.amqp.rabbit.listener.ListenerContainerConsumerTerminatedEvent;
import org.springframework.amqp.rabbit.listener.MissingQueueEvent;
import org.springframework.amqp.rabbit.support.ConsumerCancelledException;

/** What one container's events have said. Its own state shows only whether it runs, and never why not. */
final class ContainerEvents {

    @GuardedBy("this")
    private final Set<String> missingQueues = new HashSet<>();

    @GuardedBy("this")
    private @Nullable Throwable fatal;

    @GuardedBy("this")
    private @Nullable Throwable retried;

    @GuardedBy("this")
    private boolean consumerLost;

    synchronized void on(AmqpEvent event, boolean containerIsActive) {
        if (event instanceof ListenerContainerConsumerFailedEvent failed) {
            if (failed.isFatal()) {
                fatal = fatal == null ? failed.getThrowable() : fatal;
            } else if (!(failed.getThrowable() instanceof ConsumerCancelledException)) {
                // A cancelled consumer may just be one that is no longer needed.
                retried = failed.getThrowable();
            }
        } else if (event instanceof MissingQueueEvent missing) {
            missingQueues.add(missing.getQueue());
        } else if (event instanceof ListenerContainerConsumerTerminatedEvent) {
            consumerLost |= containerIsActive;
        } else if (event instanceof AsyncConsumerStoppedEvent
                && containerIsActive
                && Thread.currentThread().isInterrupted()) {
            // The container aborts now. It queues its own event about that, and the interrupt makes the queue drop it.
            fatal = new InterruptedException(
                    "A consumer's thread was interrupted, or its handler left the interrupt flag set");
        } else if (event instanceof AsyncConsumerStartedEvent) {
            fatal = null;
        }
    }

    synchronized void consuming(String queue) {
        missingQueues.remove(queue);
        retried = null;
        consumerLost = false;
    }

    synchronized void forget() {
        missingQueues.clear();
        fatal = null;
        retried = null;
        consumerLost = false;
    }

    /** What has made the container stop itself. */
    synchronized @Nullable Throwable fatal() {
        return fatal;
    }

    /** The last failure since it last consumed. */
    synchronized @Nullable Throwable retried() {
        return retried;
    }

    /** Describes the problem that a container on these queues is recovering from, or returns {@code null}. */
    synchronized @Nullable String mending(Collection<String> queues) {
        List<String> missing = new ArrayList<>(queues);
        missing.retainAll(missingQueues);
        if (!missing.isEmpty()) {
            return "It is waiting for a missing queue: " + String.join(", ", missing);
        }
        if (retried != null) {
            List<Throwable> chain = Throwables.chain(retried);
            return "It is reconnecting: " + Throwables.describe(chain.get(chain.size() - 1));
        }
        return consumerLost ? "It has lost a consumer, and is replacing it" : null;
    }
}
