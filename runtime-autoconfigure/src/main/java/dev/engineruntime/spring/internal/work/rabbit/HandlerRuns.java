package dev.engineruntime.spring.internal.work.rabbit;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.host.RunningTime;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.watch.RunLog;
import dev.engineruntime.spring.internal.work.listener.AsyncResults;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.aopalliance.aop.Advice;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.adapter.MessagingMessageListenerAdapter;

/** The advice that records one container's runs. It goes inside the application's own, so each retry is a run. */
final class HandlerRuns {

    private static final long STOP_BEGINS_WITHIN = TimeUnit.SECONDS.toNanos(5);

    private final AbstractMessageListenerContainer container;
    private final WorkRuns runs = WorkRuns.create();
    private final Set<Thread> timedOut = ConcurrentHashMap.newKeySet();
    private final boolean asynchronous;
    private final boolean resultsEndRuns;
    private volatile boolean inPlace;

    private HandlerRuns(AbstractMessageListenerContainer container) {
        this.container = container;
        Object listener = container.getMessageListener();
        this.asynchronous = listener instanceof MessagingMessageListenerAdapter adapter && adapter.isAsyncReplies();
        this.resultsEndRuns = asynchronous
                && AsyncResults.follow(requireNonNull(listener), PrivateMember.RABBIT_HANDLER, "handlerAdapter", runs);
    }

    /**
     * Returns {@code null} where the application's own advice cannot be read, and so not be kept.
     *
     * @param beforeStartup whether nothing else can be starting the container at this moment
     */
    static @Nullable HandlerRuns addTo(AbstractMessageListenerContainer container, boolean beforeStartup) {
        Advice[] own = PrivateMember.RABBIT_ADVICE.read(container, Advice[].class);
        if (own == null) {
            return null;
        }
        HandlerRuns added = new HandlerRuns(container);
        List<Advice> chain = new ArrayList<>(List.of(own));
        chain.add(0, (MethodInterceptor) added::passTimeoutsOn);
        chain.add((MethodInterceptor) added::record);
        container.setAdviceChain(chain.toArray(Advice[]::new));
        if (beforeStartup && !container.isActive()) {
            added.applyAtNextStart();
        }
        return added;
    }

    WorkRuns runs() {
        return runs;
    }

    /** The condition of a container that is consuming: OK, or unknown if its runs cannot be seen. */
    WorkCondition okIfSeen() {
        if (asynchronous && !resultsEndRuns) {
            return WorkCondition.unknown(PrivateMember.RABBIT_HANDLER.warning());
        }
        return inPlace
                ? WorkCondition.ok()
                : WorkCondition.unknown("It was found after its start, so its runs are seen only once it is restarted");
    }

    /** Shuts a stopped container down, so that its next start initialises it again and reads the new advice. */
    void applyAtNextStart() {
        if (!inPlace) {
            container.shutdown();
            inPlace = true;
        }
    }

    private @Nullable Object record(MethodInvocation invocation) throws Throwable {
        if (!inPlace) {
            inPlace = true;
        }
        WorkRuns.Run run = runs.begin();
        try {
            Object result = invocation.proceed();
            if (resultsEndRuns) {
                run.skipped();
            } else {
                run.succeeded();
            }
            return result;
        } catch (Throwable thrown) {
            run.failed(thrown);
            if (run instanceof RunLog.OpenRun open && open.isTimedOut()) {
                timedOut.add(Thread.currentThread());
            }
            throw thrown;
        }
    }

    // A run-timeout's interrupt comes while the container stops, and a stopping container no longer calls its error
    // handler. So this advice calls it.
    private @Nullable Object passTimeoutsOn(MethodInvocation invocation) throws Throwable {
        try {
            return invocation.proceed();
        } catch (RuntimeException thrown) {
            if (timedOut.contains(Thread.currentThread()) && awaitStop()) {
                container.getErrorHandler().handleError(thrown);
            }
            throw thrown;
        } finally {
            if (!timedOut.isEmpty()) {
                timedOut.remove(Thread.currentThread());
            }
        }
    }

    private boolean awaitStop() {
        long began = RunningTime.nanoTime();
        while (container.isActive() && RunningTime.nanoTime() - began < STOP_BEGINS_WITHIN) {
            LockSupport.parkNanos(1_000_000);
        }
        return !container.isActive();
    }
}
