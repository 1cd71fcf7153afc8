import { render } from "preact";
import "uplot/dist/uPlot.min.css";
import { App } from "./app.tsx";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/frame.css";
import "./styles/charts.css";
import "./styles/alarms.css";
import "./styles/drawing.css";
import "./styles/screens.css";
import "./styles/transport.css";

render(<App />, document.body);
