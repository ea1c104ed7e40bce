package shop;

import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

@Component
class Reports {

    private int runs;

    @Scheduled(fixedDelayString = "1s")
    void sales() throws InterruptedException {
        if (++runs == 3) {
            Thread.sleep(Long.MAX_VALUE); // stands for a call that never returns
        }
        System.out.println("sales report " + runs);
    }

    @Scheduled(fixedDelayString = "1s")
    void stock() {
        System.out.println("stock report");
    }
}
