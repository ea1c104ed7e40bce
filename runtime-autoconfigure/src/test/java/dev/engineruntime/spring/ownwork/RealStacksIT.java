package dev.engineruntime.spring.ownwork;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.ForkedJvm;
import dev.engineruntime.spring.internal.threads.OwnCode;
import dev.engineruntime.spring.internal.threads.StackReader;
import dev.engineruntime.spring.internal.threads.Whereabouts;
import io.lettuce.core.RedisClient;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;

/** Judges the stacks of real threads in real calls, on both supported JVMs. */
class RealStacksIT {

    private static final StackReader READER =
            new StackReader(new OwnCode(List.of("dev.engineruntime.spring"), List.of()), List.of());
    private static final String IDLE = "idle";

    private final Map<String, Thread> threads = new LinkedHashMap<>();
    private final Map<String, String> expected = new LinkedHashMap<>();

    @ParameterizedTest
    @EnumSource(ForkedJvm.class)
    void callsAreToldFromIdleWaits(ForkedJvm jvm, @TempDir Path folder) throws Exception {
        try (Broker redis = Broker.redis(folder)) {
            jvm.run(this, "judgeAll", "-Dredis=" + redis.port);
        }
    }

    @Test
    void aFutureIsMeantToBeEndlessOnlyInMainItself() {
        StackTraceElement join = new StackTraceElement("java.util.concurrent.CompletableFuture", "join", null, 1);
        StackTraceElement runner = new StackTraceElement(getClass().getName(), "run", "Shop.java", 2);
        StackTraceElement main = new StackTraceElement(getClass().getName(), "main", "Shop.java", 3);

        assertThat(READER.callOf("main", new StackTraceElement[] {join, main}, Thread.State.WAITING))
                .isNull();
        assertThat(READER.callOf("main", new StackTraceElement[] {join, runner, main}, Thread.State.WAITING))
                .isNotNull();
    }

    void judgeAll() throws Exception {
        waitIdly();
        callPeers();
        waitForOthers();

        eventually(() -> {
            Map<String, String> judged = new LinkedHashMap<>();
            threads.forEach((name, thread) -> judged.put(name, judge(thread)));
            assertThat(judged).isEqualTo(expected);
        });
    }

    private void waitIdly() throws IOException {
        own("sleep", IDLE, () -> Thread.sleep(999_999));
        pooled("sleep by unit", IDLE, () -> TimeUnit.HOURS.sleep(1));
        pooled("park", IDLE, () -> LockSupport.parkNanos(Long.MAX_VALUE));
        pooled("take", IDLE, () -> new LinkedBlockingQueue<>().take());
        pooled("poll", IDLE, () -> new ArrayBlockingQueue<>(1).poll(1, TimeUnit.HOURS));
        pooled("hand-over", IDLE, () -> new SynchronousQueue<>().take());
        pooled("deque", IDLE, () -> new LinkedBlockingDeque<>().takeFirst());
        pooled("delay queue", IDLE, () -> new DelayQueue<>().take());
        pooled("own queue", IDLE, () -> new OwnQueue().take());
        pooled("server's end", IDLE, () -> Executors.newCachedThreadPool().awaitTermination(1, TimeUnit.HOURS));
        pooled("selector", IDLE, () -> Selector.open().select());
        pooled("accept", IDLE, () -> server().accept());
        pooled("timed accept", IDLE, () -> {
            ServerSocket server = server();
            server.setSoTimeout(999_999);
            server.accept();
        });
        pooled(
                "channel accept",
                IDLE,
                () -> ServerSocketChannel.open()
                        .bind(new InetSocketAddress(Broker.HOST, 0))
                        .accept());
        pooled(
                "datagram",
                IDLE,
                () -> new DatagramSocket(0, InetAddress.getLoopbackAddress())
                        .receive(new DatagramPacket(new byte[1], 1)));
        pooled(
                "watch service",
                IDLE,
                () -> FileSystems.getDefault().newWatchService().take());
        Map<String, Call> signals = Map.of(
                "latch", () -> new CountDownLatch(1).await(),
                "semaphore", () -> new Semaphore(0).acquire(),
                "join", () -> Thread.currentThread().join(),
                "wait",
                        () -> {
                            synchronized (this) {
                                wait();
                            }
                        },
                "condition",
                        () -> {
                            ReentrantLock lock = new ReentrantLock();
                            lock.lock();
                            lock.newCondition().await();
                        });
        signals.forEach((name, call) -> {
            own(name, IDLE, call);
            pooled(name + " in a task", "OTHER", call);
        });
        own("block", IDLE, () -> Mono.never().block());
        pooled("block in a task", "FUTURE", () -> Mono.never().block());
    }

    private void callPeers() throws IOException {
        ServerSocket silent = server();
        int port = silent.getLocalPort();
        URI uri = URI.create("http://127.0.0.1:" + port);
        pooled("silent peer", IDLE, () -> {
            Thread.sleep(999_999);
            silent.close();
        });
        own(
                "read",
                "SOCKET",
                () -> new Socket(Broker.HOST, port).getInputStream().read());
        own(
                "write",
                "SOCKET",
                () -> new Socket(Broker.HOST, port).getOutputStream().write(new byte[1 << 25]));
        own(
                "pipe",
                "OTHER",
                () -> new ProcessBuilder("cat").start().getInputStream().read());
        own(
                "JDBC",
                "SOCKET",
                () -> DriverManager.getConnection("jdbc:postgresql://127.0.0.1:" + port + "/shop?sslmode=disable"));
        own("URL", "SOCKET", () -> uri.toURL().openStream());
        own(
                "JDK's client",
                "SOCKET",
                () -> HttpClient.newHttpClient()
                        .send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.discarding()));
        own("Apache's client", "SOCKET", () -> HttpClients.createMinimal().execute(new HttpGet(uri), response -> null));
        own(
                "Lettuce",
                "FUTURE",
                () -> RedisClient.create("redis://127.0.0.1:" + Integer.getInteger("redis") + "?timeout=1h")
                        .connect()
                        .sync()
                        .blpop(0, "none"));
        own("Hikari", "CONNECTION", () -> {
            HikariDataSource pool = new HikariDataSource();
            pool.setJdbcUrl("jdbc:h2:mem:");
            pool.setMaximumPoolSize(1);
            pool.setConnectionTimeout(999_999);
            pool.getConnection();
            pool.getConnection();
        });
    }

    private void waitForOthers() {
        ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
        lock.writeLock().lock();
        own("lock", "LOCK", () -> lock.readLock().lock());
        Semaphore taken = new Semaphore(0);
        own("monitor's holder", IDLE, () -> {
            synchronized (lock) {
                taken.release();
                Thread.sleep(999_999);
            }
        });
        taken.acquireUninterruptibly();
        own("monitor", "LOCK", () -> {
            synchronized (lock) {
                taken.release();
            }
        });
        own("completable future", "FUTURE", () -> new CompletableFuture<>().join());
        own("future", "FUTURE", () -> new FutureTask<>(() -> 1).get());
        own("spin", "COMPUTATION", () -> {
            while (lock.isWriteLocked()) {
                Thread.yield();
            }
        });
    }

    private static String judge(Thread thread) {
        StackTraceElement[] stack = thread.getStackTrace();
        Whereabouts call = READER.callOf(thread.getName(), stack, thread.getState());
        if (Stream.of(stack).noneMatch(frame -> frame.getMethodName().equals("make"))) {
            return "not in its call";
        }
        return call == null
                ? IDLE
                : call.waitingAt().contains("RealStacksIT") ? call.waitingFor().name() : call.waitingAt();
    }

    private void own(String name, String verdict, Call call) {
        Thread thread = new Thread(() -> make(call));
        threads.put(name, thread);
        expected.put(name, verdict);
        thread.start();
    }

    private void pooled(String name, String verdict, Call call) {
        expected.put(name, verdict);
        Executors.newSingleThreadExecutor(worker -> threads.computeIfAbsent(name, unused -> new Thread(worker)))
                .execute(() -> make(call));
    }

    private static void make(Call call) {
        try {
            call.run();
        } catch (Exception thrown) {
            throw new IllegalStateException(thrown);
        }
    }

    private static ServerSocket server() throws IOException {
        return new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    }

    private interface Call {
        void run() throws Exception;
    }

    /** Applications copy the JDK's queue to make a pool that can be resized. */
    private static class OwnQueue {
        synchronized void take() throws InterruptedException {
            wait();
        }
    }
}
