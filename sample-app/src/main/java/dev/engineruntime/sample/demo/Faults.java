package dev.engineruntime.sample.demo;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Profile;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** The faults that are on. {@code PUT /demo/faults/warehouse-down} turns one on, and {@code DELETE} turns it off. */
@RestController
@Profile("demo")
@RequestMapping("/demo/faults")
class Faults {

    private final Set<Fault> active = ConcurrentHashMap.newKeySet();

    private final AtomicReference<CompletableFuture<String>> turnedOff =
            new AtomicReference<>(new CompletableFuture<>());

    Faults(@Value("${demo.faults:}") Set<Fault> fromTheStart) {
        active.addAll(fromTheStart);
    }

    @PutMapping("/{fault}")
    Set<Fault> turnOn(@PathVariable String fault) {
        Fault named = Fault.named(fault);
        if (active.add(named) && named == Fault.HEAP_FULL) {
            new Thread(new HeapFiller(() -> active.remove(Fault.HEAP_FULL)), "heap-filler").start();
        }
        return active;
    }

    @GetMapping
    Set<Fault> on() {
        return active;
    }

    @DeleteMapping("/{fault}")
    Set<Fault> turnOff(@PathVariable String fault) {
        active.remove(Fault.named(fault));
        turnedOff.getAndSet(new CompletableFuture<>()).complete(fault);
        return active;
    }

    boolean isOn(Fault fault) {
        return active.contains(fault);
    }

    /** Waits for a future and not in a sleep, because the engine takes a sleeping thread for an idle one. */
    void hangWhile(Fault fault) {
        for (CompletableFuture<String> next = turnedOff.get(); isOn(fault); next = turnedOff.get()) {
            requireNonNull(next).join();
        }
    }

    void delayIf(Fault fault, Duration delay) throws InterruptedException {
        if (isOn(fault)) {
            Thread.sleep(delay.toMillis());
        }
    }
}
