package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleState;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.util.stream.Stream;

/** A worker hangs in a write to a full pipe. Interrupting it closes its channel, and that blocks the interrupter too. */
final class BlockedInterrupt {

    private BlockedInterrupt() {}

    public static void main(String[] arguments) throws IOException {
        Process deaf = new ProcessBuilder("sleep", "100").start();
        Program.Counted other = new Program.Counted();
        EngineModule feeder = EngineModule.worker(context -> {
            WritableByteChannel pipe = Channels.newChannel(deaf.getOutputStream());
            while (!context.isStopping()) {
                pipe.write(ByteBuffer.allocate(8192));
                context.heartbeat();
            }
        });
        EngineRuntime runtime = EngineRuntime.builder()
                .module("other", other, options -> options.backoffInitial(ofMillis(50)))
                .module(
                        "feeder",
                        feeder,
                        options -> options.required(false)
                                .heartbeatTimeout(ofSeconds(1))
                                .stopTimeout(ofMillis(500)))
                .build();
        runtime.start();
        Program.tell("an interrupt blocks " + Program.eventually(BlockedInterrupt::anInterruptBlocks));
        Program.tell("feeder stuck "
                + Program.eventually(() -> runtime.status().module("feeder").state() == ModuleState.STUCK));
        Program.tell("other restarts " + other.restartsAfterACrash());
        Thread closing = new Thread(runtime::close);
        closing.start();
        Program.tell(Program.eventually(() -> !closing.isAlive()) ? "closed" : "close hangs");
        deaf.toHandle().destroyForcibly();
        Runtime.getRuntime().halt(0);
    }

    private static boolean anInterruptBlocks() {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> thread.getKey().getState() != Thread.State.RUNNABLE)
                .flatMap(thread -> Stream.of(thread.getValue()))
                .anyMatch(frame -> frame.toString().contains("Thread.interrupt("));
    }
}
