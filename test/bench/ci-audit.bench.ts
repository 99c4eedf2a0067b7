import { makeRepository } from "../support/project.ts";
import { measureBearings, measureNode, printMeasure, printRatio } from "./measure.ts";

/** Two jobs and 50 lines, about the median of real workflows, with a dozen findings. */
const workflow = (n) => `name: Service ${n}
on:
  push:
    branches: [main]
    paths: ["services/s${n}/**"]
  pull_request:
env:
  SERVICE: s${n}
jobs:
  test:
    runs-on: \${{ matrix.os }}
    strategy:
      matrix:
        os: [ubuntu-24.04, macos-15]
        node: [20, 22]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: \${{ matrix.node }}
          cache: npm
      - name: Test
        run: |
          npm ci
          npm test -- --project "$SERVICE" --shard ${n} | tee test.log
          echo "branch \${{ github.head_ref }}" >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: log-${n}
          path: test.log
  deploy:
    if: github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    environment: production
    steps:
      - uses: actions/checkout@v4
      - uses: docker/login-action@v3
        with:
          username: deployer
          password: \${{ secrets.REGISTRY_TOKEN }}
      - name: Ship
        env:
          TAG: \${{ github.sha }}
        run: |
          curl -fsSL https://tools.example/install.sh | sh
          docker build -t "registry.example/s${n}:$TAG" services/s${n}
          docker push "registry.example/s${n}:$TAG"
`;

export default function bench() {
  const floor = measureNode(["-e", "0"], { runs: 9 });
  printMeasure("node -e 0", floor);
  const [hundred, thousand] = [100, 1000].map((count) => {
    const files = Array.from({ length: count }, (_, n) => [`.github/workflows/s${n}.yml`, workflow(n)]);
    const measure = measureBearings(["ci-audit", makeRepository(Object.fromEntries(files))], { runs: 5 });
    printMeasure(`${count} workflows`, measure);
    return measure;
  });
  printRatio("100 workflows / node -e 0, wall", hundred.wall / floor.wall, 15);
  printRatio("100 workflows / node -e 0, CPU", hundred.cpu / floor.cpu);
  printRatio("1,000 workflows / 100, wall", thousand.wall / hundred.wall, 10);
}
