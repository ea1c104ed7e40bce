package dev.engineruntime.spring;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Work that goes on in the background, such as a job or a consumer, as the engine needs to see it. Declare one as a
 * bean, or a {@link Source} of several, and the engine watches it: it shows in {@code /engine/work}, on the page, in
 * the log and in the meters. Implement {@link Adoptable} or {@link Job}, and users can also have it supervised.
 *
 * <pre>{@code
 * class Feed implements BackgroundWork {
 *     public String id() { return "price-feed"; }
 *     public String kind() { return "feed"; }
 *     public WorkCondition condition() {
 *         return client.isConnected() ? WorkCondition.ok() : WorkCondition.degraded("It is reconnecting");
 *     }
 * }
 * }</pre>
 *
 * <p>The engine owns the states, timeouts, stacks, interrupts and reports. It calls these methods on threads of its
 * own, at times on two at once. What they throw is logged, and one that hangs holds up no other work.
 */
public interface BackgroundWork {

    /** Its name in reports, meters and configuration. It must be the same in every process, and hold no users' data. */
    String id();

    /** What sort of work it is, in lower case with dashes. {@code engine.adopt.kinds} takes this name. */
    String kind();

    /** What it does, for people: a schedule, say, or the queues that it reads. */
    default @Nullable String description() {
        return null;
    }

    /** What can be seen of it now. It is asked every few seconds, so it should be quick, and must change nothing. */
    WorkCondition condition();

    /** Where it records its runs, always the same object; or {@code null} if it has none that can be seen. */
    default @Nullable WorkRuns runs() {
        return null;
    }

    /** Finds work of which there can be any number, or that appears after startup. Declare it as a bean. */
    @FunctionalInterface
    interface Source {

        /**
         * All of its work that exists now. It is first asked before Spring starts its lifecycle beans, and then as
         * often as conditions are. Work that is no longer returned is forgotten, and so is its module.
         */
        Collection<? extends BackgroundWork> find();
    }

    /**
     * Work that the engine can restart, once the user has adopted it. The application still starts and stops it with
     * the context: the engine calls these methods only for a restart or an operator's command.
     */
    interface Adoptable extends BackgroundWork {

        /** Makes it work again, after {@link #stop} or for an operator. An exception is a failed start. */
        void start() throws Exception;

        /**
         * Makes it take no more work, also when it is dead. It may wait for runs in progress, for as long as they take,
         * and must not interrupt them: the engine does that to those that are over their {@code run-timeout}.
         */
        void stop() throws Exception;

        /** Whether it stays down between {@link #stop} and {@link #start}. If not, commands to stop it are refused. */
        default boolean canPause() {
            return true;
        }
    }

    /** Work that runs on a schedule. Its {@link #stop} only pauses that, and returns while a run is in progress. */
    interface Job extends Adoptable {

        /**
         * Hands one run to the job's own scheduler, and does not wait for it. It is not called while {@link #runs} has
         * one in progress.
         *
         * @return {@code false} if a run is already on its way
         * @throws UnsupportedOperationException with the reason, if it cannot safely run out of turn
         */
        boolean trigger() throws Exception;
    }
}
