package dev.engineruntime.internal.host;

import dev.engineruntime.DrainParticipant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A participant of the host's own, which may have another timeout and a few more steps than an application's. */
public interface HostedParticipant extends DrainParticipant {

    /** What the timeline and the page call its work, in the plural. */
    String work();

    Kind kind();

    /** Ends the work whose time is up. For streams, it is called again for as long as any are counted. */
    default void end() throws Exception {}

    /**
     * Called in a close once the host has stopped what comes before the modules, ahead of the last count.
     *
     * @return a warning for the timeline, if work is still in progress
     */
    default @Nullable String beforeModulesStop() throws Exception {
        return null;
    }

    /** Called on the thread that asks for a drain. Leaves that thread's own work uncounted, until the result is run. */
    default Runnable excuseCaller() {
        return () -> {};
    }

    /** What is amiss in the application's settings. */
    default List<String> warnings() {
        return List.of();
    }

    /** Decides how long a drain waits for a participant. */
    enum Kind {
        /** Like an application's own: the request timeout, with modules or without. */
        GENERAL,
        /** Has nothing to wait for but its own calls. */
        NOTICE,
        /** The request timeout, and no wait without modules. */
        REQUESTS,
        /** The stream timeout, and then {@link HostedParticipant#end}. They do not hold up {@code drainForClose}. */
        STREAMS,
        /** The task timeout. Without modules, it takes part only if that timeout is set. */
        TASKS
    }
}
