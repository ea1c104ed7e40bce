package dev.engineruntime.spring.internal.threads;

import java.util.List;
import java.util.regex.Pattern;

/** What a thread is doing, as the frames of the JDK and of libraries above its own code show it. */
enum Activity {
    /** It sleeps or waits for work, or its frames leave a doubt. */
    IDLE(WaitingFor.OTHER),
    SOCKET(WaitingFor.SOCKET),
    FILE_OR_PIPE(WaitingFor.OTHER),
    LOCK(WaitingFor.LOCK),
    FUTURE(WaitingFor.FUTURE),
    CONNECTION(WaitingFor.CONNECTION),
    COMPUTATION(WaitingFor.COMPUTATION),
    /** It waits on a latch, a condition or the like, which is also how a thread of its own waits for ever on purpose. */
    SIGNAL(WaitingFor.OTHER),
    /** The same, inside a library's future. A Netty server's main thread waits like that for its channel to close. */
    SIGNAL_OF_A_FUTURE(WaitingFor.FUTURE);

    private static final Frames WAITS_FOR_A_PEER =
            new Frames("^(sun\\.nio\\.ch|java\\.net)\\.", "accept|implAccept|select|doSelect|receive");
    private static final Frames USES_A_SOCKET = new Frames(
            "^(sun\\.nio\\.ch\\.(NioSocketImpl|SocketChannelImpl)|java\\.net\\.(Socket|Inet)|jdk\\.internal\\.net\\.http\\.)",
            ".*");
    private static final Frames USES_A_FILE =
            new Frames("^(java\\.io\\.|sun\\.nio\\.fs\\.|sun\\.nio\\.ch\\.\\w*FileDispatcher)", ".*");
    private static final Frames BORROWS_A_CONNECTION =
            new Frames("", "borrow(Object|Connection)?|getConnection|acquireEndpoint|leaseConnection");
    private static final Frames WAITS_FOR_WORK =
            new Frames("", "sleep\\w*|(take|poll)(First|Last)?|receive\\w*|awaitTerminat(ion|ed)");
    private static final Frames TAKES_FROM_A_QUEUE = new Frames("", "take|poll");
    private static final Frames TAKES_A_LOCK = new Frames(
            "^java\\.util\\.concurrent\\.locks\\.(Reentrant|Stamped)",
            "lock|lockInterruptibly|tryLock|(read|write)Lock\\w*");
    private static final Frames GETS_A_RESULT =
            new Frames("^java\\.util\\.concurrent\\.(\\w*Future|ForkJoinTask)|AbstractFuture", "get|join|awaitDone");
    private static final Frames AWAITS_A_SIGNAL =
            new Frames("^java\\.(util\\.concurrent\\.|lang\\.(Object|Thread)$)", "await\\w*|acquire\\w*|wait\\d?|join");
    private static final Frames IS_A_FUTURE = new Frames("Future|Promise|Blocking\\w*Subscriber", ".*");

    private final WaitingFor waitingFor;

    Activity(WaitingFor waitingFor) {
        this.waitingFor = waitingFor;
    }

    WaitingFor waitingFor() {
        return waitingFor;
    }

    /** Takes the frames that own code has called, the innermost first. */
    static Activity of(List<StackTraceElement> called, Thread.State state) {
        if (state == Thread.State.BLOCKED) {
            return LOCK;
        }
        if (WAITS_FOR_A_PEER.anyOf(called)) {
            return IDLE;
        }
        if (USES_A_SOCKET.anyOf(called)) {
            return SOCKET;
        }
        return state == Thread.State.RUNNABLE ? ofRunning(called) : ofParked(called);
    }

    static boolean waitsForWork(StackTraceElement ownFrame) {
        return TAKES_FROM_A_QUEUE.anyOf(List.of(ownFrame));
    }

    private static Activity ofRunning(List<StackTraceElement> called) {
        if (called.isEmpty() || !called.get(0).isNativeMethod()) {
            return COMPUTATION;
        }
        if (USES_A_FILE.anyOf(called.subList(0, 1))) {
            return FILE_OR_PIPE;
        }
        // Any other native method may be a library's own event loop.
        String owner = called.get(0).getClassName();
        return owner.startsWith("java.lang.") && !owner.contains("Process") ? COMPUTATION : IDLE;
    }

    // A pool of connections waits on a queue, and a queue on a condition, so the order matters.
    private static Activity ofParked(List<StackTraceElement> called) {
        if (BORROWS_A_CONNECTION.anyOf(called)) {
            return CONNECTION;
        }
        if (WAITS_FOR_WORK.anyOf(called)) {
            return IDLE;
        }
        if (TAKES_A_LOCK.anyOf(called)) {
            return LOCK;
        }
        if (GETS_A_RESULT.anyOf(called)) {
            return FUTURE;
        }
        if (!AWAITS_A_SIGNAL.anyOf(called)) {
            return IDLE;
        }
        return IS_A_FUTURE.anyOf(called) ? SIGNAL_OF_A_FUTURE : SIGNAL;
    }

    /** The frames whose class name contains one pattern and whose method name matches another. */
    private static final class Frames {
        private final Pattern type;
        private final Pattern method;

        Frames(String type, String method) {
            this.type = Pattern.compile(type);
            this.method = Pattern.compile(method);
        }

        boolean anyOf(List<StackTraceElement> frames) {
            for (StackTraceElement frame : frames) {
                if (type.matcher(frame.getClassName()).find()
                        && method.matcher(frame.getMethodName()).matches()) {
                    return true;
                }
            }
            return false;
        }
    }
}
