package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.WorkCondition;
import java.util.List;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;
import org.springframework.util.ClassUtils;
import reactor.core.Disposable;
import reactor.core.publisher.BaseSubscriber;

/** What {@code subscribe()} has returned for a {@code Flux} or a {@code Mono}. Reactor does not keep why it ended. */
final class HeldSubscription extends Tracked {

    static final String KIND = "subscription";

    private static final boolean REACTOR_PRESENT =
            ClassUtils.isPresent("reactor.core.Disposable", HeldSubscription.class.getClassLoader());

    private volatile boolean active;

    HeldSubscription(String id) {
        super(id, KIND);
    }

    static boolean isOne(Object candidate) {
        return REACTOR_PRESENT && Reactor.isSubscription(candidate);
    }

    @Override
    boolean follow(List<Held> present, Look look) {
        active = present.stream().anyMatch(held -> !Reactor.hasEnded(held.object()));
        return !present.isEmpty();
    }

    @Override
    public String description() {
        return "A Reactor subscription";
    }

    @Override
    public WorkCondition condition() {
        return active ? WorkCondition.ok() : WorkCondition.off("It has completed, failed or been disposed");
    }

    /** Loaded only with Reactor. */
    private static final class Reactor {

        // Schedulers, sinks and containers of subscriptions are disposable too.
        static boolean isSubscription(Object candidate) {
            if (!(candidate instanceof Disposable) || candidate instanceof Publisher) {
                return false;
            }
            String type = candidate.getClass().getName();
            return candidate instanceof BaseSubscriber
                    || (type.startsWith("reactor.core.") && (candidate instanceof Subscriber || type.endsWith("Task")));
        }

        static boolean hasEnded(Object subscription) {
            return ((Disposable) subscription).isDisposed();
        }
    }
}
