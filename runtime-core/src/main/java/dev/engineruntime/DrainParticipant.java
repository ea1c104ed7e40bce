package dev.engineruntime;

/**
 * Work that takes part in the drain: the steps by which the runtime leaves service before its modules stop. Every Spring
 * bean of this type takes part, under its bean name. A runtime without Spring has no participants.
 *
 * <pre>{@code
 * class Uploads implements DrainParticipant {
 *     public void refuse() { accepting = false; }
 *     public int inFlight() { return active.get(); }
 *     public void resume() { accepting = true; }
 * }
 * }</pre>
 *
 * <p>A drain calls {@link #announce}, lets {@code engine.drain.delay} pass, calls {@link #refuse}, and then asks
 * {@link #inFlight} until all work has ended or {@code engine.drain.request-timeout} is over. The next start calls
 * {@link #resume}. A participant begins in service, so the first start calls nothing.
 *
 * <p>The calls come one at a time and in that order, on the engine's threads, and may block. Participants do not wait
 * for each other. A call that throws is logged, and the drain goes on. One that outlasts the timeout is interrupted.
 */
public interface DrainParticipant {

    /**
     * Tells clients to go elsewhere, while new work is still taken.
     *
     * @throws Exception to have it logged
     */
    default void announce() throws Exception {}

    /**
     * Stops taking new work.
     *
     * @throws Exception to have it logged
     */
    default void refuse() throws Exception {}

    /**
     * Counts the work that has been accepted and has not ended. It is asked every few milliseconds during a drain.
     *
     * @return zero once the modules may stop
     */
    default int inFlight() {
        return 0;
    }

    /**
     * Undoes {@link #announce} and {@link #refuse}, when a start has ended and requests are taken again.
     *
     * @throws Exception to have it logged
     */
    default void resume() throws Exception {}
}
